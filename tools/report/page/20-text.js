// Figures as text, and text as elements. Nothing here parses HTML, so names stay text.
"use strict";

/** @param {Figure | undefined} value */
function figure(value, decimals = 0) {
	if (value == null) return "–";
	const text = value.toLocaleString("en", { minimumFractionDigits: decimals, maximumFractionDigits: decimals });
	return text.replace("-", /[1-9]/.test(text) ? "−" : "");
}

/** With decimals only where they tell something. @param {Figure | undefined} value */
function brief(value) {
	return value == null ? "–" : value.toLocaleString("en", { maximumFractionDigits: Math.abs(value) < 100 ? 2 : 0 });
}

/** @param {Figure | undefined} share */
function percent(share, decimals = 1) {
	return share == null ? "–" : `${figure(100 * share, decimals)}%`;
}

/** @param {Figure} count @param {string} noun */
function counted(count, noun) {
	return `${brief(count)} ${noun}${count === 1 ? "" : "s"}`;
}

/** @param {Estimate | undefined} estimate @param {(value: Figure) => string} format */
function withInterval(estimate, format) {
	if (estimate?.low == null || estimate.high == null) return format(estimate?.value ?? null);
	return `${format(estimate.value)} (${format(estimate.low)} to ${format(estimate.high)})`;
}

/** @param {number} hour */
function hourText(hour) {
	return `${String(hour % 24).padStart(2, "0")}:00`;
}

/**
 * @template {keyof HTMLElementTagNameMap} Tag
 * @param {Tag} tag @param {Partial<HTMLElementTagNameMap[Tag]>} properties @param {Content[]} children
 */
function element(tag, properties, ...children) {
	const made = document.createElement(tag);
	Object.assign(made, properties);
	made.append(...children);
	return made;
}

/** @param {Content[]} children */
function paragraph(...children) {
	return element("p", {}, ...children);
}

/** @param {Content[]} children */
function note(...children) {
	return element("p", { className: "note" }, ...children);
}

/** @param {string} policy */
function policyName(policy) {
	return element("bdi", { className: "policy" }, policy);
}

/** @param {string} summary @param {Content[]} children */
function folded(summary, ...children) {
	return element("details", {}, element("summary", {}, summary), ...children);
}

/** @param {Content[]} heads @param {Content[][]} rows */
function table(heads, rows) {
	const body = element("tbody", {});
	for (const row of rows) body.append(element("tr", {}, ...row.map((cell) => element("td", {}, cell))));
	const head = element("tr", {}, ...heads.map((text) => element("th", { scope: "col" }, text)));
	return element("div", { className: "table" }, element("table", {}, element("thead", {}, head), body));
}

/** @param {string} colour @param {Content} label */
function keyEntry(colour, label, shape = "") {
	const swatch = element("i", { className: shape });
	swatch.style.color = colour;
	return element("span", {}, swatch, label);
}

/** Appends a captioned figure, and returns it. @param {HTMLElement} parent @param {Content[]} caption */
function addFigure(parent, ...caption) {
	return parent.appendChild(element("figure", {}, element("figcaption", {}, ...caption)));
}

/** Appends a row that holds two figures where there is room. @param {HTMLElement} parent */
function addPair(parent) {
	return parent.appendChild(element("div", { className: "pair" }));
}
