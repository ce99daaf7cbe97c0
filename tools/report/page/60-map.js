// Part 3: calls and waits by zone and hour.
"use strict";

// ColorBrewer's Blues and YlOrBr, which darken steadily.
const CALL_COLOURS = ["#deebf7", "#9ecae1", "#6baed6", "#3182bd", "#08519c"];
const WAIT_COLOURS = ["#fff7bc", "#fec44f", "#fe9929", "#d95f0e", "#8c2d04"];
const NOBODY_SERVED = "#000000";
const WHOLE_DAY = -1;

/** @param {Cell[]} cells @param {number} hour */
function zoneTotals(cells, hour) {
	const totals = report.zones.map(() => ({ calls: 0, served: 0, minutes: 0 }));
	for (const [zone, at, requests, served, wait] of cells) {
		if (hour !== WHOLE_DAY && at !== hour % 24) continue;
		totals[zone].calls += requests;
		totals[zone].served += served;
		totals[zone].minutes += served * (wait ?? 0);
	}
	return totals.map(({ calls, served, minutes }) => ({ calls, served, wait: served ? minutes / served : null }));
}

/** Classes with round limits, of which each holds some of the values. @param {number[]} values @param {string[]} colours */
function colourScale(values, colours) {
	const round = quantiles(values, [0.2, 0.45, 0.7, 0.9]).map((limit) => Number(limit?.toPrecision(2)));
	const limits = [...new Set(round.filter((limit) => limit > 0))];
	return {
		colour: (/** @type {number} */ value) => colours[limits.filter((limit) => value >= limit).length],
		key: () => [0, ...limits].map((from, i) =>
			keyEntry(colours[i], i < limits.length ? `${brief(from)} to ${brief(limits[i])}` : `${brief(from)} or more`)),
	};
}

/** The scales of all hours and policies are the same, so that they can be compared. @param {number[]} hours */
function mapScales(hours) {
	const totals = report.zone_hours.flatMap(({ cells }) => hours.flatMap((hour) => zoneTotals(cells, hour))).filter(({ calls }) => calls > 0);
	return {
		calls: colourScale(totals.map(({ calls }) => calls), CALL_COLOURS),
		waits: colourScale(totals.flatMap(({ wait }) => wait ?? []), WAIT_COLOURS),
		mostCalls: totals.reduce((most, { calls }) => Math.max(most, calls), 0),
	};
}

/** @param {HTMLElement} section */
function showMap(section) {
	if (!report.zone_hours.some(({ cells }) => cells.length)) return section.append(paragraph("No call has a zone to show it in."));
	const hours = hoursWithCalls(report.zone_hours[0].cells.map(([, hour]) => hour));
	const [dayScales, hourScales] = [mapScales([WHOLE_DAY]), mapScales(hours)];
	const policy = element("select", {}, ...report.zone_hours.map((run) => element("option", { selected: run.policy === report.best }, run.policy)));
	const slider = element("input", { type: "range", min: "-1", max: String(hours.length - 1), value: "-1", ariaLabel: "Hour of the day" });
	const when = element("output", {});
	section.append(
		note(`From ${counted(report.detail_seeds, "run")} with ${counted(report.focus_size, "taxi")}. `,
			isDiagram ? "This city has no coordinates, so this is a diagram. A larger circle has more calls. " : "",
			report.zone_minutes.length ? "Zones are placed by their travel times. " : "",
			"Blank zones had no calls, and a wait is uncertain where calls are few.", isDiagram ? "" : " Zoom out for outlying zones."),
		element("div", { className: "controls" }, element("label", {}, "Policy ", policy), slider, when));

	const pair = addPair(section);
	const [callSide, waitSide] = ["Calls", "Mean wait (minutes)"].map((title) => {
		const box = addFigure(pair, title);
		const map = addCityMap(box);
		const layers = addZones(map, { radius: 1, color: "#666666", weight: 0.5 });
		layers.forEach((layer, zone) => layer?.bindTooltip(() => describe(zone), { sticky: true }));
		return { map, layers, key: box.appendChild(element("div", { className: "key" })) };
	});
	linkMaps([callSide.map, waitSide.map]);
	const busiest = element("div", { id: "zones" });
	section.append(folded("The busiest zones as a table", busiest));
	let totals = zoneTotals([], WHOLE_DAY);

	/** @param {number} zone */
	function describe(zone) {
		const { calls, served, wait } = totals[zone];
		return element("div", {}, strong(zoneName(report.zones[zone])),
			paragraph(`${counted(calls, "call")}, ${brief(served)} served`, wait == null ? "" : `, mean wait ${figure(wait, 1)} minutes`));
	}

	function update() {
		const hour = hours[slider.valueAsNumber] ?? WHOLE_DAY;
		const scales = hour === WHOLE_DAY ? dayScales : hourScales;
		const largest = report.zones.length > 30 ? 11 : 18;
		totals = zoneTotals(report.zone_hours[policy.selectedIndex].cells, hour);
		slider.ariaValueText = when.value = hour === WHOLE_DAY ? "All hours" : `${hourText(hour)} to ${hourText(hour + 1)}`;
		totals.forEach(({ calls, wait }, zone) => {
			const fills = [scales.calls.colour(calls), wait == null ? NOBODY_SERVED : scales.waits.colour(wait)];
			[callSide, waitSide].forEach(({ layers }, side) => {
				const layer = layers[zone];
				layer?.setStyle({ fillColor: fills[side], fillOpacity: calls ? 0.85 : 0 });
				if (isDiagram && layer instanceof L.CircleMarker) layer.setRadius(2 + largest * Math.sqrt(calls / scales.mostCalls));
			});
		});
		callSide.key.replaceChildren(...scales.calls.key());
		waitSide.key.replaceChildren(...scales.waits.key(),
			totals.some(({ calls, served }) => calls && !served) ? keyEntry(NOBODY_SERVED, "nobody served") : "");
		busiest.replaceChildren(table(["Zone", "Calls", "Served", "Mean wait (minutes)"],
			totals.map((total, zone) => ({ ...total, zone })).filter(({ calls }) => calls).sort((a, b) => b.calls - a.calls).slice(0, 30)
				.map(({ zone, calls, served, wait }) => [zoneName(report.zones[zone]), brief(calls), brief(served), figure(wait, 2)])));
	}

	policy.onchange = slider.oninput = update;
	update();
}
