// The report's figures, and what all its parts agree on.
"use strict";

/** @type {Report} */
const report = JSON.parse(document.getElementById("data")?.textContent ?? "");

/** The measure that the target is set on. */
const IN_TIME = `within_${report.target.minutes}_minutes_share`;

// Okabe and Ito's colours, which the colour-blind can tell apart. Dashes serve on grey paper.
const POLICY_COLOURS = ["#555555", "#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9"];
const POLICY_DASHES = [[7, 5], [], [2, 3], [], [10, 3, 2, 3], []];

/** In the order of their numbers in a replay. */
const STATES = [
	{ name: "idle", label: "free", colour: "#56b4e9" },
	{ name: "to_pickup", label: "going to a pickup", colour: "#e69f00" },
	{ name: "occupied", label: "with a rider", colour: "#003f6b" },
	{ name: "repositioning", label: "moving empty", colour: "#cc79a7" },
	{ name: "off_duty", label: "off duty", colour: "#e3e3e3" },
];

/** @param {string} policy @param {Figure} size @param {string} measure */
function measured(policy, size, measure) {
	return report.measures.find((row) => row.policy === policy && row.fleet_size === size && row.measure === measure);
}

/** @param {number[]} values */
function sum(values) {
	return values.reduce((total, value) => total + value, 0);
}

/** @param {number[]} values @param {number[]} shares */
function quantiles(values, shares) {
	const sorted = Float64Array.from(values).sort();
	return shares.map((share) => sorted[Math.round(share * (sorted.length - 1))]);
}

/** From the first to the last of these hours as the run meets them, counting on past 23. @param {number[]} hours */
function hoursWithRequests(hours) {
	const start = Number(report.window.start?.slice(11, 13) ?? 0);
	const met = [...new Set(hours)].map((hour) => (hour < start ? hour + 24 : hour));
	const first = Math.min(...met);
	return Array.from({ length: Math.max(...met) - first + 1 }, (_, i) => first + i);
}

/** The scenario's clock at a second of the replay, as "2024-01-01 04:00". @param {number} second */
function localTime(second) {
	const since = report.replay?.clock.filter(([from]) => from <= Math.max(second, 0)).pop();
	const time = new Date(since ? Date.parse(`${since[1].replace(" ", "T")}Z`) + (second - since[0]) * 1000 : NaN);
	return isNaN(time.getTime()) ? "" : time.toISOString().slice(0, 16).replace("T", " ");
}
