// ./dev installs the tools under build/, where only NODE_PATH finds them.
import { createRequire } from "node:module";

const require = createRequire(import.meta.url);
const globals = require("globals");

export default [
    require("@eslint/js").configs.recommended,
    {
        languageOptions: { globals: globals.browser },
        rules: {
            eqeqeq: "error",
            "max-lines-per-function": ["error", 70],
            "no-eval": "error",
            "no-implied-eval": "error",
            "no-shadow": "error",
            "no-var": "error",
            "prefer-const": "error",
            // Captured text stays text.
            "no-restricted-properties": [
                "error",
                ...["innerHTML", "outerHTML", "insertAdjacentHTML"].map((property) => ({
                    property,
                })),
                { object: "document", property: "write" },
            ],
        },
    },
    { files: ["**/*.mjs"], languageOptions: { globals: globals.node } },
];
