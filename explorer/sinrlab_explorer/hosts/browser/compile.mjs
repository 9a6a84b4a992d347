// Run by bundles.py under Node.js. In a folder that holds Pyodide, it turns source.zip into bytecode.zip.
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";

const folder = process.argv[2];
const { loadPyodide } = await import(pathToFileURL(join(folder, "pyodide.mjs")));
const pyodide = await loadPyodide();
pyodide.FS.writeFile("source.zip", readFileSync(join(folder, "source.zip")));
pyodide.runPython(`
import importlib.util, marshal, zipfile

HEADER = importlib.util.MAGIC_NUMBER + bytes(12)  # no source to compare a date or a hash with
with zipfile.ZipFile("source.zip") as source, zipfile.ZipFile("bytecode.zip", "w") as target:
    for name in source.namelist():
        data = source.read(name)
        if name.endswith(".py"):
            level = 0 if name.startswith("sinrlab") else 2  # the libraries do without their docstrings
            name, data = name + "c", HEADER + marshal.dumps(compile(data, name, "exec", optimize=level))
        target.writestr(zipfile.ZipInfo(name), data, zipfile.ZIP_DEFLATED, 9)
`);
writeFileSync(join(folder, "bytecode.zip"), pyodide.FS.readFile("bytecode.zip"));
