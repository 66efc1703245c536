import js from "@eslint/js";
import globals from "globals";

export default [
  js.configs.recommended,
  { languageOptions: { globals: globals.browser } },
  // The scripts in the tests call what a driver defines.
  { files: ["tests/*/driver.js"], rules: { "no-unused-vars": "off" } },
];
