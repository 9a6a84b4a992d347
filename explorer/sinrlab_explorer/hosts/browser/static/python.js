// Starts Python with sinrlab in it. hosts/browser/bundles.py makes the files.
import { loadPyodide } from "./pyodide.js";
import createPyodideModule from "./pyodide.asm.js";

// `folder` is where the files are, and `read` returns a promise of one's bytes. `onStep` hears the share that is done.
export async function startPython(folder, read, onStep = () => {}) {
  const bundles = ["libraries.zip", "sinrlab.zip"].map(read);
  const [pyodide] = await Promise.all([loadPyodide({ indexURL: folder, createPyodideModule }), ...bundles]);
  onStep(0.2);
  const extractDir = pyodide.runPython("import site; site.getsitepackages()[0]");
  for (const bundle of bundles) pyodide.unpackArchive(new Uint8Array(await bundle), "zip", { extractDir });
  // All that is imported stays, so collecting garbage meanwhile would only take time.
  pyodide.runPython("import gc; gc.disable(); import numpy");
  onStep(0.5);
  const page = pyodide.pyimport("sinrlab_explorer.hosts.browser.page");
  pyodide.runPython("gc.freeze(); gc.enable()");
  onStep(0.8);
  return { pyodide, page };
}
