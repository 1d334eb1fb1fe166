// Runs one Source §4 program in js-slang, with its module loader cut off from the network.
"use strict";
const fs = require("fs");

/** @returns {Promise<never>} */
async function offline() {
    throw new Error("modules are not available");
}
globalThis.fetch = offline;
require("js-slang/dist/modules/loader/loaders").memoizedLoadModuleManifestAsync = offline;
const slang = require("js-slang");

/**
 * @param {string} file
 * @returns {Promise<void>}
 */
async function main(file) {
    const context = slang.createContext(4, "default");
    const options = { executionMethod: "native", originalMaxExecTime: 1e9 };
    const result = await slang.runInContext(fs.readFileSync(file, "utf8"), context, options);
    if (result.status !== "finished") {
        console.error(slang.parseError(context.errors));
        process.exitCode = 1;
    }
}

main(process.argv[2]);
