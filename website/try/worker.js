// Runs Python off the page's thread. It posts {loaded, total}, {starting} and {ready} as it loads,
// then a {reply} to each request. After {failed} it is of no more use.

const download = self.fetch.bind(self);
const beside = (path) => new URL(path, import.meta.url).href;

async function fetched(url, options) {
  const response = await download(url, options);
  if (!response.ok) throw new Error(`${url} gave the status ${response.status}`);
  return response;
}

// Pyodide reports no progress, so every download of this worker is counted on its way in.
function countDownloads(total) {
  let loaded = 0;
  self.fetch = async (url, options) => {
    const counter = new TransformStream({
      transform(chunk, stream) {
        loaded += chunk.length;
        postMessage({ loaded, total });
        stream.enqueue(chunk);
      },
      flush() {
        if (loaded >= total) postMessage({ starting: true });
      },
    });
    // A browser wants this type for WebAssembly, and not every host sends it.
    const headers = String(url).endsWith(".wasm") ? { "Content-Type": "application/wasm" } : {};
    const response = await fetched(url, options).catch(fail);
    return new Response(response.body.pipeThrough(counter), { headers });
  };
}

// Whatever waits for the failed step goes on waiting, until the page ends this worker.
function fail(error) {
  postMessage({ failed: String(error?.message ?? error) });
  return new Promise(() => {});
}

async function load() {
  const manifest = await (await fetched(beside("manifest.json"), { cache: "no-cache" })).json();
  countDownloads(manifest.bytes);
  // Pyodide only logs a failure of this step, and then waits for ever.
  const instantiate = WebAssembly.instantiateStreaming;
  WebAssembly.instantiateStreaming = (...given) => instantiate(...given).catch(fail);
  const start = async () => {
    const [{ loadPyodide }, { default: createPyodideModule }] = await Promise.all([
      import("../pyodide/pyodide.js"),
      import("../pyodide/pyodide.asm.js"),
    ]);
    return loadPyodide({ indexURL: beside("../pyodide/"), createPyodideModule });
  };
  const archive = async (name) => (await fetch(beside(`../wheels/${name}`))).arrayBuffer();
  const [python, ...archives] = await Promise.all([start(), ...manifest.packages.map(archive)]);
  const extractDir = python.pyimport("site").getsitepackages().toJs()[0];
  for (const bytes of archives) python.unpackArchive(bytes, "zip", { extractDir });
  const { answer } = python.pyimport("answers");
  self.onmessage = ({ data }) => {
    try {
      postMessage({ reply: JSON.parse(answer(JSON.stringify(data))) });
    } catch (error) {
      fail(error);
    }
  };
  postMessage({ ready: true });
}

load().catch(fail);
