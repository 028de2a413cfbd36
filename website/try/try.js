// The form, its link, and the worker that answers it. A request is the form's filled-in fields.
"use strict";

(() => {
  const WORKER = new URL("worker.js", document.currentScript.src);
  const PATIENCE = 3000; // milliseconds that a new request waits for an old one to end
  const DEFAULT_ORDER = { derive: 2, verify: 4 };
  const part = (name) => document.getElementById(`try-${name}`);
  const form = part("form");
  const examples = [...part("examples").querySelectorAll("a")];

  let worker = null;
  let ready = false;
  let wanted = null; // the request whose answer the page is waiting for
  let running = null; // the request that the worker has
  let impatience;

  // The form and the link

  const linkOf = (request) => `#${new URLSearchParams(request)}`;
  const requestIn = (hash) => Object.fromEntries(new URLSearchParams(hash.slice(1)));
  const requestOfForm = () => Object.fromEntries([...new FormData(form)].filter(([, x]) => x));

  function showFields() {
    const command = form.elements.do.value;
    for (const item of form.querySelectorAll("[data-for]")) {
      item.hidden = !item.dataset.for.split(" ").includes(command);
      for (const field of item.querySelectorAll("[name]")) field.disabled = item.hidden;
    }
    form.elements.order.placeholder = DEFAULT_ORDER[command] ?? "";
  }

  function fill(request) {
    for (const field of form.querySelectorAll("[name]")) {
      const value = request[field.name] ?? "";
      if (field.type === "radio" || field.type === "checkbox") {
        field.checked = field.value === value;
        continue;
      }
      if (field.options && ![...field.options].some((x) => x.value === value)) {
        field.add(new Option(value)); // a link may name a method that the list lacks
      }
      field.value = value;
    }
    part("more").open = Boolean(request.set || request.index);
    showFields();
  }

  // The request stands after the #, so that it is never sent to the server.
  function followLink() {
    const request = requestIn(location.hash || examples[0].hash);
    if (!("text" in request || "do" in request)) return false; // a heading of the page
    fill(request);
    run(request);
    return true;
  }

  function submit(request) {
    if (linkOf(request) !== location.hash) history.pushState(null, "", linkOf(request));
    run(request);
  }

  // What the page shows

  function show(state, status) {
    const busy = state === "loading" || state === "running";
    if (!busy && document.activeElement === part("stop")) part("run").focus();
    document.getElementById("try").dataset.state = state;
    if (part("status").textContent !== status) part("status").textContent = status;
    part("stop").disabled = part("progress").hidden = !busy;
    part("progress").removeAttribute("value");
  }

  // Bring an answer on to a small screen, unless the reader has scrolled away from the form.
  function reveal(answer) {
    const { top, bottom } = form.getBoundingClientRect();
    if (location.hash && bottom > 0 && top < innerHeight) answer.scrollIntoView({ block: "nearest" });
  }

  // Indented lines point at a place in a formula, and are the only ones that must not reflow.
  function showError(message) {
    const runs = message.match(/(?:^ .*\n?)+|(?:^(?! ).*\n?)+/gm) ?? [];
    const asElement = (textContent) =>
      Object.assign(document.createElement(textContent[0] === " " ? "pre" : "p"), { textContent });
    part("error").hidden = false;
    part("error").replaceChildren(...runs.filter(Boolean).map(asElement));
    part("answer").hidden = true;
    show("error", "");
    reveal(part("error"));
  }

  async function showReply(request, reply) {
    const blocks = await symaccelTypeset(reply.blocks ?? []);
    if (wanted !== request) return;
    wanted = null;
    if ("error" in reply) return showError(reply.error);
    part("answer").hidden = false;
    part("result").replaceChildren(...blocks);
    part("python").textContent = reply.python;
    part("latex").textContent = reply.latex;
    part("plain").textContent = reply.text;
    part("link").textContent = new URL(linkOf(request), location.href);
    for (const box of part("result").children) {
      if (box.scrollWidth > box.clientWidth) box.tabIndex = 0; // so that the arrow keys scroll it
    }
    show("done", "Done.");
    reveal(part("result"));
  }

  async function copy(button) {
    const source = part(button.dataset.copy);
    try {
      await navigator.clipboard.writeText(source.textContent);
      button.dataset.label ??= button.textContent;
      button.textContent = "Copied";
      setTimeout(() => (button.textContent = button.dataset.label), 1500);
    } catch {
      getSelection().selectAllChildren(source); // plain HTTP has no clipboard
      part("status").textContent = "The text is selected: copy it with Ctrl+C or ⌘C.";
    }
  }

  // The worker

  function startWorker() {
    const own = (worker = new Worker(WORKER, { type: "module" }));
    own.onerror = (event) => own === worker && failed(event.message ?? "its script did not load");
    own.onmessage = ({ data }) => own === worker && receive(data);
  }

  // Without special headers a browser cannot interrupt Python, so the whole worker is ended.
  function endWorker() {
    clearTimeout(impatience);
    worker?.terminate();
    [worker, running, ready] = [null, null, false];
  }

  function failed(reason) {
    const message = ready
      ? "Python stopped, perhaps for lack of memory. Try a smaller case, or install symaccel."
      : "Python could not be loaded. Check the connection, and press Run to try again. " +
        "The page needs a recent browser, with WebAssembly allowed.";
    endWorker();
    if (wanted) showError(`${message}\n    ${reason.trim().split("\n").pop()}`);
    wanted = null;
  }

  function receive(message) {
    if ("failed" in message) return failed(message.failed);
    if (message.reply) {
      const request = running;
      clearTimeout(impatience);
      running = null;
      if (request === wanted) return showReply(request, message.reply);
    }
    ready ||= Boolean(message.ready);
    if (!wanted) return;
    if (ready) return send();
    if (message.starting) return show("loading", "Starting Python and SymPy…");
    show("loading", `Loading Python, ${Math.round(message.total / 1e6)} MB…`);
    part("progress").value = message.loaded / message.total;
  }

  function send() {
    show("running", "Working…");
    worker.postMessage((running = wanted));
  }

  function run(request) {
    if (location.protocol === "file:") {
      return showError(
        "A browser does not start Python in a page that is opened as a file. Serve the site's " +
          "folder with this command, and open http://localhost:8000/docs/try.html.\n" +
          "    python3 -m http.server -b 127.0.0.1 -d build/site",
      );
    }
    wanted = request;
    part("error").hidden = true;
    if (running) {
      clearTimeout(impatience);
      impatience = setTimeout(() => (endWorker(), run(wanted)), PATIENCE);
    } else if (ready) {
      send();
    } else {
      if (!worker) startWorker();
      show("loading", "Loading Python…");
    }
  }

  function stop() {
    const wasReady = ready;
    wanted = null;
    endWorker();
    if (wasReady) startWorker(); // so that the next run need not wait as long
    part("answer").hidden = true;
    show("stopped", "Stopped.");
  }

  form.addEventListener("change", showFields);
  form.addEventListener("submit", (event) => {
    event.preventDefault();
    submit(requestOfForm());
  });
  part("text").addEventListener("keydown", (event) => {
    if (event.key !== "Enter" || event.shiftKey || event.isComposing) return;
    event.preventDefault();
    form.requestSubmit();
  });
  part("stop").addEventListener("click", stop);
  for (const button of document.querySelectorAll("#try [data-copy]")) {
    button.addEventListener("click", () => copy(button));
  }
  for (const example of examples) {
    example.addEventListener("click", (event) => {
      if (event.ctrlKey || event.metaKey || event.shiftKey) return;
      event.preventDefault();
      fill(requestIn(example.hash));
      submit(requestOfForm());
    });
  }
  addEventListener("hashchange", followLink);
  if (!followLink()) {
    fill(requestIn(examples[0].hash));
    show("idle", "");
  }
})();
