// Part 2: the charts, and tables of their figures.
"use strict";

const CHART_HEIGHT = 220;

/** @type {{name: string, title: string, format: (value: Figure) => string}[]} */
const CHARTED_MEASURES = [
	{ name: "avg_wait_minutes", title: "Mean wait (minutes)", format: (value) => figure(value, 2) },
	{
		name: IN_TIME,
		title: `Picked up within ${counted(report.target.minutes, "minute")}`,
		format: percent,
	},
	{ name: "served_share", title: "Riders served", format: percent },
	{ name: "empty_km", title: "Empty driving (km)", format: figure },
	{ name: "cost", title: "Cost", format: figure },
	{ name: "margin", title: "Fares less cost", format: figure },
];

/** @param {number[]} dash */
function markerStyle(dash) {
	return dash.length === 0 ? "solid" : dash[0] < dash[1] ? "dotted" : "dashed";
}

/**
 * @param {HTMLElement} box @param {number[]} xs @param {Figure[][]} columns
 * @param {{x: import("uplot").Axis, shares?: boolean} & Pick<import("uplot").Options, "series" | "bands" | "legend">} chart
 */
function plot(box, xs, columns, { x, shares, ...options }) {
	const size = () => ({ width: box.clientWidth, height: CHART_HEIGHT });
	const look = { stroke: "#444", grid: { stroke: "#ececec", width: 1 }, ticks: { show: false } };
	const chart = new uPlot({
		...size(),
		legend: { markers: { dash: (self, series) => markerStyle(self.series[series].dash ?? []) } },
		...options,
		padding: [10, 18, 0, 0],
		cursor: { drag: { x: false }, y: false, points: { show: false } },
		scales: {
			x: { time: false, range: (_, min, max) => (min < max ? [min, max] : [xs[0] - 1, xs[0] + 1]) },
			y: { range: (_, min, max) => (shares ? [Math.max(0, Math.min(min - 0.01, 0.95)), 1] : [Math.min(min, 0), Math.max(max * 1.05, 0) || 1]) },
		},
		axes: [
			{ ...look, size: 26, labelSize: 20, labelFont: "12px sans-serif", ...x },
			{ ...look, size: 58, values: (_, ticks) => ticks.map((tick) => (shares ? `${brief(100 * tick)}%` : brief(tick))) },
		],
	}, [xs, ...columns], box);
	onNewWidth(box, () => chart.setSize(size()));
}

/** @param {string} policy @param {(value: Figure) => string} format @returns {import("uplot").Series} */
function policyLine(policy, format) {
	const index = report.policies.indexOf(policy);
	const stroke = POLICY_COLOURS[index % POLICY_COLOURS.length];
	const dash = POLICY_DASHES[index % POLICY_DASHES.length].map((length) => length * devicePixelRatio);
	return { label: policy, stroke, dash, width: 2, points: { show: true, size: 5, fill: stroke }, value: (_, value) => (value == null ? "" : format(value)) };
}

/** @param {HTMLElement} section */
function chartFleetSizes(section) {
	const sizes = [...report.fleet_sizes].sort((a, b) => a - b);
	const { policies } = report;
	const measures = CHARTED_MEASURES.filter(({ name }) => report.measures.some((row) => row.measure === name && row.value != null));
	const banded = report.measures.some((row) => row.low != null);
	section.append(element("h3", {}, "By the size of the fleet"),
		note(banded ? "Bands are 95% intervals over the runs." : "There are no intervals, as there was one run, or all runs agreed."));
	const pair = addPair(section);
	for (const { name, title, format } of measures) {
		const lines = policies.map((policy) => policyLine(policy, format));
		// One size leaves no room for a band, so its ends are drawn as points.
		const ends = lines.map(({ stroke }) => ({ class: "unlisted", stroke, width: 0, points: { show: sizes.length === 1, size: 5, width: 1 } }));
		const columns = /** @type {const} */ (["value", "low", "high"]).flatMap((part) =>
			policies.map((policy) => sizes.map((size) => measured(policy, size, name)?.[part] ?? null)));
		plot(addFigure(pair, title), sizes, columns, {
			x: { label: "taxis", incrs: [1, 10, 100, 1000, 10000, 100000].flatMap((unit) => [unit, 2 * unit, 5 * unit]) },
			shares: name.endsWith("_share"),
			series: [{ class: "unlisted" }, ...lines, ...ends, ...ends.map((end) => ({ ...end }))],
			bands: lines.map(({ stroke }, i) => ({ series: [1 + 2 * lines.length + i, 1 + lines.length + i], fill: `${stroke}2b` })),
		});
	}
	const figures = table(["Policy", "Taxis", ...measures.map(({ title }) => title)], policies.flatMap((policy) => sizes.map((size) =>
		[policyName(policy), figure(size), ...measures.map(({ name, format }) => withInterval(measured(policy, size, name), format))])));
	figures.id = "measures";
	section.append(folded("These figures as a table", figures));
}

/** @param {HTMLElement} section */
function chartHours(section) {
	const hours = hoursWithRequests(report.hours.map(({ hour }) => hour));
	const policies = report.policies.filter((policy) => report.hours.some((row) => row.policy === policy));
	if (policies.length === 0) return;
	const column = (/** @type {string} */ policy, /** @type {"wait" | "requests"} */ part) =>
		hours.map((hour) => report.hours.find((row) => row.policy === policy && row.hour === hour % 24)?.[part] ?? null);
	const waits = policies.map((policy) => column(policy, "wait"));
	const requests = column(policies[0], "requests");
	/** @type {import("uplot").Axis} */
	const x = { label: "hour of the request", incrs: [1, 2, 3, 6, 12], values: (_, ticks) => ticks.map(hourText) };
	const pair = addPair(section);
	plot(addFigure(pair, "Mean wait (minutes)"), hours, waits, {
		x, series: [{ class: "unlisted" }, ...policies.map((policy) => policyLine(policy, (value) => figure(value, 1)))],
	});
	plot(addFigure(pair, "Requests an hour"), hours, [requests], {
		x, legend: { show: false }, series: [{}, { stroke: "#555555", fill: "#55555522", width: 2, points: { show: true, size: 5 } }],
	});
	const figures = table(["Hour", "Requests", ...policies.map((policy) => element("span", {}, "Wait under ", policyName(policy)))],
		hours.map((hour, i) => [hourText(hour), brief(requests[i] ?? 0), ...waits.map((wait) => figure(wait[i], 2))]));
	figures.id = "hours";
	section.append(folded("These figures as a table", figures));
}

/** @param {HTMLElement} section */
function chartStates(section) {
	const pair = addPair(section);
	const upwards = [2, 1, 3, 0, 4].map((state) => STATES[state]);
	for (const { policy, step_seconds, series } of report.states) {
		const seconds = (series.idle ?? []).map((_, step) => step * step_seconds);
		if (seconds.length === 0) continue;
		// Each layer is the sum of those below it, and the highest is painted first.
		const layers = upwards.map((_, top) =>
			seconds.map((_, step) => sum(upwards.slice(0, top + 1).map(({ name }) => series[name]?.[step] ?? 0))));
		const long = seconds.length * step_seconds > 2 * 86400;
		const box = addFigure(pair, "Taxis under ", policyName(policy));
		plot(box, seconds, layers.reverse(), {
			x: {
				space: 60,
				incrs: [1, 5, 15, 30, 60, 120, 180, 240, 360, 720, 1440, 2880, 10080, 43200, 525600].map((minutes) => minutes * 60),
				values: (_, ticks) => ticks.map((tick) => (long ? localTime(tick).slice(5, 10) : localTime(tick).slice(11))),
			},
			legend: { show: false },
			series: [{}, ...upwards.map(({ colour }) => ({ fill: colour, stroke: "#ffffff", width: 0.5, points: { show: false } })).reverse()],
		});
		box.append(element("div", { className: "key" }, ...upwards.map(({ colour, label }) => keyEntry(colour, label))));
	}
}

/** @param {HTMLElement} section */
function showCharts(section) {
	chartFleetSizes(section);
	section.append(element("h3", {}, `Through the day, with ${counted(report.focus_size, "taxi")}`),
		note(report.detail_seeds > 1 ? `Requests and waits are from ${report.detail_seeds} runs, and the taxis from one.` : "From one run."));
	chartHours(section);
	chartStates(section);
}
