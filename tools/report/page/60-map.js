// Part 3: requests and waits by zone and hour.
"use strict";

// ColorBrewer's Blues and YlOrBr, which darken steadily.
const REQUEST_COLOURS = ["#deebf7", "#9ecae1", "#6baed6", "#3182bd", "#08519c"];
const WAIT_COLOURS = ["#fff7bc", "#fec44f", "#fe9929", "#d95f0e", "#8c2d04"];
const NOBODY_SERVED = "#000000";
const WHOLE_DAY = -1;

/** @param {Cell[]} cells @param {number} hour */
function zoneTotals(cells, hour) {
	const totals = report.zones.map(() => ({ requests: 0, served: 0, minutes: 0 }));
	for (const [zone, at, requests, served, wait] of cells) {
		if (hour !== WHOLE_DAY && at !== hour % 24) continue;
		totals[zone].requests += requests;
		totals[zone].served += served;
		totals[zone].minutes += served * (wait ?? 0);
	}
	return totals.map(({ requests, served, minutes }) => ({ requests, served, wait: served ? minutes / served : null }));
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
	const totals = report.zone_hours.flatMap(({ cells }) => hours.flatMap((hour) => zoneTotals(cells, hour))).filter(({ requests }) => requests > 0);
	return {
		requests: colourScale(totals.map(({ requests }) => requests), REQUEST_COLOURS),
		waits: colourScale(totals.flatMap(({ wait }) => wait ?? []), WAIT_COLOURS),
		mostRequests: totals.reduce((most, { requests }) => Math.max(most, requests), 0),
	};
}

/** @param {HTMLElement} section */
function showMap(section) {
	if (!report.zone_hours.some(({ cells }) => cells.length)) return section.append(paragraph("No request has a zone to show it in."));
	const hours = hoursWithRequests(report.zone_hours[0].cells.map(([, hour]) => hour));
	const [dayScales, hourScales] = [mapScales([WHOLE_DAY]), mapScales(hours)];
	const policy = element("select", {}, ...report.zone_hours.map((run) => element("option", { selected: run.policy === report.best }, run.policy)));
	const slider = element("input", { type: "range", min: "-1", max: String(hours.length - 1), value: "-1", ariaLabel: "Hour of the day" });
	const when = element("output", {});
	section.append(
		note(`From ${counted(report.detail_seeds, "run")} with ${counted(report.focus_size, "taxi")}. `,
			isDiagram ? "This city has no coordinates, so this is a diagram. A larger circle has more requests. " : "",
			report.zone_minutes.length ? "Zones are placed by their travel times. " : "",
			"Blank zones had no requests, and a wait is uncertain where requests are few.", isDiagram ? "" : " Zoom out for outlying zones."),
		element("div", { className: "controls" }, element("label", {}, "Policy ", policy), slider, when));

	const pair = addPair(section);
	const [requestSide, waitSide] = ["Requests", "Mean wait (minutes)"].map((title) => {
		const box = addFigure(pair, title);
		const map = addCityMap(box);
		const layers = addZones(map, { radius: 1, color: "#666666", weight: 0.5 });
		layers.forEach((layer, zone) => layer?.bindTooltip(() => describe(zone), { sticky: true }));
		return { map, layers, key: box.appendChild(element("div", { className: "key" })) };
	});
	linkMaps([requestSide.map, waitSide.map]);
	const busiest = element("div", { id: "zones" });
	section.append(folded("The busiest zones as a table", busiest));
	let totals = zoneTotals([], WHOLE_DAY);

	/** @param {number} zone */
	function describe(zone) {
		const { requests, served, wait } = totals[zone];
		return element("div", {}, strong(zoneName(report.zones[zone])),
			paragraph(`${counted(requests, "request")}, ${brief(served)} served`, wait == null ? "" : `, mean wait ${figure(wait, 1)} minutes`));
	}

	function update() {
		const hour = hours[slider.valueAsNumber] ?? WHOLE_DAY;
		const scales = hour === WHOLE_DAY ? dayScales : hourScales;
		const largest = report.zones.length > 30 ? 11 : 18;
		totals = zoneTotals(report.zone_hours[policy.selectedIndex].cells, hour);
		slider.ariaValueText = when.value = hour === WHOLE_DAY ? "All hours" : `${hourText(hour)} to ${hourText(hour + 1)}`;
		totals.forEach(({ requests, wait }, zone) => {
			const fills = [scales.requests.colour(requests), wait == null ? NOBODY_SERVED : scales.waits.colour(wait)];
			[requestSide, waitSide].forEach(({ layers }, side) => {
				const layer = layers[zone];
				layer?.setStyle({ fillColor: fills[side], fillOpacity: requests ? 0.85 : 0 });
				if (isDiagram && layer instanceof L.CircleMarker) layer.setRadius(2 + largest * Math.sqrt(requests / scales.mostRequests));
			});
		});
		requestSide.key.replaceChildren(...scales.requests.key());
		waitSide.key.replaceChildren(...scales.waits.key(),
			totals.some(({ requests, served }) => requests && !served) ? keyEntry(NOBODY_SERVED, "nobody served") : "");
		busiest.replaceChildren(table(["Zone", "Requests", "Served", "Mean wait (minutes)"],
			totals.map((total, zone) => ({ ...total, zone })).filter(({ requests }) => requests).sort((a, b) => b.requests - a.requests).slice(0, 30)
				.map(({ zone, requests, served, wait }) => [zoneName(report.zones[zone]), brief(requests), brief(served), figure(wait, 2)])));
	}

	policy.onchange = slider.oninput = update;
	update();
}
