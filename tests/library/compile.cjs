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
require(worker);

async function serve() {
  await onmessage({ data: { wasmURL: path.join(dist, "minizinc.wasm"), dataURL: path.join(dist, "minizinc.data") } });
  for await (const line of readline.createInterface({ input: process.stdin })) await onmessage({ data: JSON.parse(line) });
}
serve();
