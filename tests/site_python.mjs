// node site_python.mjs FILES EXPRESSION: evaluates Python inside a built site's own Pyodide, with tests/ on its path.
import { readFile } from "node:fs/promises";
import { fileURLToPath, pathToFileURL } from "node:url";

const [files, code] = process.argv.slice(2);
const { startPython } = await import(pathToFileURL(`${files}/python.js`));
const { pyodide } = await startPython(`${files}/`, (name) => readFile(`${files}/${name}`));
pyodide.mountNodeFS("/tests", fileURLToPath(new URL(".", import.meta.url)));
pyodide.runPython("import sys; sys.path.append('/tests')");
try {
  console.log(pyodide.runPython(code));
} catch (error) {
  console.error(error.message);
  process.exitCode = 1;
}
