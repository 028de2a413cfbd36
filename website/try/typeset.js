// Turns the blocks of a reply into elements. Words become text nodes, and are never parsed as HTML.
"use strict";

window.symaccelTypeset = (() => {
  const SHORT = 32; // characters of a formula that may share its line with the next
  const source = new URL("../mathjax/tex-svg.js", document.currentScript.src).href;

  function element(tag, ...children) {
    const made = document.createElement(tag);
    made.append(...children);
    return made;
  }

  // Our own typesetter, whatever the manual's is set to. It lacks \href, \require and \def.
  async function typesetter() {
    if (document.readyState !== "complete") {
      await new Promise((done) => addEventListener("load", done));
    }
    if (!window.MathJax?.version) {
      window.MathJax = { startup: { typeset: false } };
      await new Promise((onload, onerror) =>
        document.head.append(Object.assign(element("script"), { src: source, onload, onerror })),
      );
    }
    await MathJax.startup.promise;
    await MathJax.loader.load("[tex]/textmacros");
    const { input, output, mathjax } = MathJax._;
    const svg = new output.svg_ts.SVG({ fontCache: "none" });
    const tex = new input.tex_ts.TeX({
      packages: ["base", "ams", "textmacros"],
      maxBuffer: 1e6,
      formatError(_, error) {
        throw error;
      },
    });
    const page = mathjax.mathjax.document(document, { InputJax: tex, OutputJax: svg });
    const styles = svg.styleSheet(page);
    styles.removeAttribute("id");
    document.head.append(styles);
    return (latex) => page.convert(latex, { display: false });
  }

  // A formula that cannot be typeset is shown in its plain form.
  function formula(convert, text, latex) {
    try {
      const set = convert(latex);
      set.setAttribute("role", "math");
      set.setAttribute("aria-label", text);
      set.firstChild.setAttribute("aria-hidden", "true");
      return set;
    } catch {
      return element("code", text);
    }
  }

  // A line must not end in the hyphens of an option.
  function words(text) {
    const option = (name) => Object.assign(element("span", name), { className: "try-option" });
    return (text ?? "").split(/(--[a-z]+)/).map((x, i) => (i % 2 ? option(x) : x));
  }

  function scrolling(content) {
    return Object.assign(element("div", content), { className: "try-wide" });
  }

  function render(convert, block) {
    const piece = ({ text, tex, sup }) =>
      tex ? formula(convert, text, `\\textstyle ${tex}`) : sup ? element("sup", sup) : words(text);
    const line = (tag, pieces) => element(tag, ...pieces.flatMap(piece));
    if (block.formula) {
      const { text, tex } = block.formula;
      const box = scrolling(formula(convert, text, `\\displaystyle ${tex}`));
      box.classList.toggle("try-short", text.length < SHORT);
      return box;
    }
    if (block.bounds) return scrolling(element("pre", block.bounds.join("\n")));
    if (block.table) {
      const row = (cells, i) => element("tr", ...cells.map((x) => line(i ? "td" : "th", x)));
      const table = element("table", ...block.table.map(row));
      table.classList.toggle("try-numbers", !block.prose);
      return scrolling(table);
    }
    const paragraph = line("p", block.line);
    if (block.title) paragraph.prepend(line("strong", block.title), " ");
    return paragraph;
  }

  const loading = typesetter().catch(() => null);
  return async (blocks) => {
    const convert = await loading;
    return blocks.map((block) => render(convert, block));
  };
})();
