import js from "@eslint/js";

export default [
	js.configs.recommended,
	{
		rules: {
			eqeqeq: ["error", "always", { null: "ignore" }],
			"prefer-const": "error",
			"no-var": "error",
		},
	},
	{
		// The tests' driver runs in Node, and hands some of its functions to the browser.
		files: ["test/shell/lib/*.mjs"],
		languageOptions: {
			globals: Object.fromEntries(["process", "URL", "document", "OffscreenCanvas", "requestAnimationFrame"].map((name) => [name, "readonly"])),
		},
	},
	{
		files: ["*.js"],
		languageOptions: { sourceType: "script" },
		rules: {
			// The scripts share one scope, which tsc sees whole and ESLint does not.
			"no-undef": "off",
			"no-unused-vars": ["error", { vars: "local" }],
			"no-restricted-properties": ["error",
				...["innerHTML", "insertAdjacentHTML"].map((property) => ({ property, message: "Names must stay text." }))],
		},
	},
];
