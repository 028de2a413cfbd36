"""python -m symaccel"""

from symaccel.cli import main

if __name__ == "__main__":
    main()
