import js from "@eslint/js";
import typescript from "typescript-eslint";

export default typescript.config(
  { ignores: ["dist", "**/target", "test-results", "www/generated"] },
  js.configs.recommended,
  typescript.configs.strict,
  {
    files: ["www/**", "benches/**", "packages/**"],
    rules: { "@typescript-eslint/explicit-function-return-type": ["error", { allowExpressions: true }] },
  },
);
