// Fills in the page.
"use strict";

function showHeading() {
	const { scenario, source, seeds, requests, time_zone, window: { start, end } } = report;
	document.title = `Fleet report: ${scenario}`;
	document.querySelector("h1")?.append(": ", element("bdi", {}, scenario));
	document.querySelector("header")?.append(note(
		requests ? `${counted(Math.round(requests), source === "drawn" ? "simulated request" : "recorded request")}` : "No requests",
		start && end ? ` from ${start} to ${end} (${time_zone})` : "", seeds > 1 ? `, run ${seeds} times with each policy and fleet.` : "."));
	document.querySelector("footer")?.prepend(note(`Made by taxidispatch ${report.version} on ${report.made_at.slice(0, 10)}.`));
}

/** Why there is nothing to chart, if so. */
function emptyReason() {
	if (!report.requests) return "There were no requests in this period, so there is nothing to report.";
	if (report.measures.some(({ measure, value }) => measure === "served_share" && value)) return null;
	return "Nobody was served, under any policy or fleet that was tried, so there are no waits to report.";
}

function showReport() {
	const reason = emptyReason();
	/** @type {Record<string, ((section: HTMLElement) => void) | undefined>} */
	const parts = reason
		? { answer: (section) => section.append(element("p", { className: "lead" }, reason)), map: report.requests ? showMap : undefined, trust: showTrust }
		: { answer: showAnswer, charts: showCharts, map: showMap, replay: showReplay, trust: showTrust };
	forbidUnaskedImages();
	showHeading();
	for (const section of document.querySelectorAll("section")) {
		const show = parts[section.id];
		if (show) show(section);
		else section.remove();
	}
}

showReport();
