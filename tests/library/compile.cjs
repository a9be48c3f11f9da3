// Runs MiniZinc 2.10 from the npm package `minizinc`, which has it as WebAssembly: compile.cjs PACKAGE_FOLDER.
// Each line of the input is a request {files, args, outputFiles}, and gets one line with the outcome.
const path = require("path");
const readline = require("readline");

const dist = path.resolve(process.argv[2], "dist");
const worker = path.join(dist, "minizinc-worker.js");
let handle;
// The package expects to be a web worker.
Object.assign(globalThis, { require, __dirname: dist, __filename: worker });
globalThis.addEventListener = (_, listener) => (handle = listener);
globalThis.postMessage = (message) => message.type === "exit" && console.log(JSON.stringify(message));
require(worker);

async function serve() {
  await handle({ data: { wasmURL: path.join(dist, "minizinc.wasm"), dataURL: path.join(dist, "minizinc.data") } });
  for await (const line of readline.createInterface({ input: process.stdin })) await handle({ data: JSON.parse(line) });
}
serve();
