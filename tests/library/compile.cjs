// Runs MiniZinc from the npm package `minizinc`, which has it as WebAssembly: compile.cjs PACKAGE_FOLDER.
// Each line of the input is a request {files, args, outputFiles}, and gets one line with the outcome.
const path = require("path");
const readline = require("readline");

const dist = path.resolve(process.argv[2], "dist");
const worker = path.join(dist, "minizinc-worker.js");
// The package expects to be a web worker. Its older releases would try to fetch a path.
Object.assign(globalThis, { require, __dirname: dist, __filename: worker, onmessage: null, fetch: undefined });
globalThis.addEventListener = (_, listener) => (globalThis.onmessage = listener);
globalThis.postMessage = (message) => message.type === "exit" && console.log(JSON.stringify(message));
// A model with floats can leave the compiler's heap corrupt, so each request starts from a copy of the fresh one.
let memory;
const instantiate = WebAssembly.instantiate;
WebAssembly.instantiate = async (...given) => {
  const loaded = await instantiate(...given);
  memory = Object.values(loaded.instance.exports).find((item) => item instanceof WebAssembly.Memory);
  return loaded;
};
require(worker);

async function serve() {
  await onmessage({ data: { wasmURL: path.join(dist, "minizinc.wasm"), dataURL: path.join(dist, "minizinc.data") } });
  const fresh = new Uint8Array(memory.buffer).slice();
  for await (const line of readline.createInterface({ input: process.stdin })) {
    await onmessage({ data: JSON.parse(line) });
    new Uint8Array(memory.buffer).fill(0, fresh.length).set(fresh);
  }
}
serve();
