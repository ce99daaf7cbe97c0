// Keeps drawings as wide as their place, on a screen and on paper.
"use strict";

/** @type {(() => void)[]} */
const resizers = [];

/** @param {HTMLElement} box @param {() => void} resize */
function onNewWidth(box, resize) {
	let width = box.clientWidth;
	resizers.push(() => {
		if (box.clientWidth === width) return;
		width = box.clientWidth;
		resize();
	});
}

/** No script runs once a page is laid out for print, so it takes the paper's width before. @param {boolean} paper */
function layOut(paper) {
	document.body.classList.toggle("paper", paper);
	for (const resize of resizers) resize();
}

addEventListener("beforeprint", () => layOut(true));
addEventListener("afterprint", () => layOut(false));
new ResizeObserver(() => requestAnimationFrame(() => resizers.forEach((resize) => resize()))).observe(document.body);
