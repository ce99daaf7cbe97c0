import js from "@eslint/js";

export default [
	js.configs.recommended,
	{
		files: ["*.js"],
		languageOptions: { sourceType: "script" },
		rules: {
			// The scripts share one scope, which tsc sees whole and ESLint does not.
			"no-undef": "off",
			"no-unused-vars": ["error", { vars: "local" }],
			eqeqeq: ["error", "always", { null: "ignore" }],
			"prefer-const": "error",
			"no-var": "error",
			"no-restricted-properties": ["error",
				...["innerHTML", "insertAdjacentHTML"].map((property) => ({ property, message: "Names must stay text." }))],
		},
	},
];
