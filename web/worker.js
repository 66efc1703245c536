// Runs the library as WebAssembly, away from the page. `wasm/src/lib.rs` is the other side.

/**
 * @typedef {object} Library
 * @property {WebAssembly.Memory} memory
 * @property {(length: number) => void} reserve
 * @property {() => number} address
 * @property {() => number} answer
 */

/** WebAssembly never gives memory back. A worker that has grown past this is replaced. */
const LARGE_MEMORY = 256 * 2 ** 20;

/** @type {Library} */
let library;

/** @param {string} request */
function answerInWorker(request) {
  const bytes = new TextEncoder().encode(request);
  library.reserve(bytes.length);
  new Uint8Array(library.memory.buffer, library.address(), bytes.length).set(bytes);
  const length = library.answer();
  return new TextDecoder().decode(new Uint8Array(library.memory.buffer, library.address(), length));
}

/**
 * @param {MessageEvent<WebAssembly.Module | string>} message the library first, and then each
 *   request
 */
onmessage = ({ data }) => {
  if (typeof data !== "string") {
    library = /** @type {Library} */ (
      /** @type {unknown} */ (new WebAssembly.Instance(data).exports)
    );
    return;
  }
  try {
    postMessage({
      reply: answerInWorker(data),
      isSpent: library.memory.buffer.byteLength > LARGE_MEMORY,
    });
  } catch (error) {
    const ranOutOfMemory = error instanceof WebAssembly.RuntimeError;
    const failure = ranOutOfMemory
      ? "the work needed more memory than the page has"
      : "the input is nested too deeply for a browser";
    postMessage({ reply: JSON.stringify({ failure }), isSpent: true });
  }
};
