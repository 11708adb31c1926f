import js from "@eslint/js";
import typescript from "typescript-eslint";

// Paths are relative to the project's root, from where the linter runs so as to reach tests/viewer.
export default [
  js.configs.recommended,
  ...typescript.configs.strict,
  { rules: { eqeqeq: "error" } },
  {
    files: ["viewer/src/**/*.ts"],
    rules: {
      "@typescript-eslint/explicit-function-return-type": ["error", { allowExpressions: true }],
      "no-restricted-properties": ["error", { property: "innerHTML", message: "Names from files stay text." }],
    },
  },
];
