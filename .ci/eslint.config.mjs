import js from "@eslint/js";
import globals from "globals";

export default [
  js.configs.recommended,
  { languageOptions: { globals: globals.browser } },
  // The scripts in tests/page.rs call what the driver defines.
  { files: ["tests/page/driver.js"], rules: { "no-unused-vars": "off" } },
];
