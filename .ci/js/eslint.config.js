// Run from the repository's root, to which the patterns are relative.
import js from "@eslint/js";
import globals from "globals";

export default [
  { ignores: ["**/node_modules/", "dist/"] },
  js.configs.recommended,
  { ignores: ["internal/web/**"], languageOptions: { globals: globals.node } },
  { files: ["internal/web/**/*.js"], languageOptions: { sourceType: "script", globals: globals.browser } },
];
