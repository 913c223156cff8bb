import js from "@eslint/js";
import globals from "globals";
import typescript from "typescript-eslint";

export default typescript.config(
  { ignores: ["dist", "src/generated"] },
  js.configs.recommended,
  { files: ["**/*.ts"], extends: [typescript.configs.strict] },
  { files: ["example/**", "test/**"], languageOptions: { globals: globals.browser } },
  { files: ["bench/**", "scripts/**", "test/**"], languageOptions: { globals: globals.node } },
);
