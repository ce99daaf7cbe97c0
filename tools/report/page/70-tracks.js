// Where the taxis and waiting riders of a run are at any second.
"use strict";

/** @param {number} x @param {number} y */
function replayPlace(x, y) {
	if (isDiagram) return zonePlaces[x] ?? L.latLng(0, 0);
	const [lon, lat] = report.replay?.origin ?? [0, 0];
	return L.latLng(lat + y / 1e5, lon + x / 1e5);
}

/** @param {Run["taxis"][number]} taxi */
function taxiTrack({ id, legs }) {
	const ends = new Float64Array(legs.length / 4);
	ends.forEach((_, leg) => (ends[leg] = (ends[leg - 1] ?? 0) + legs[4 * leg]));
	const end = (/** @type {number} */ leg) => replayPlace(legs[4 * leg + 2], legs[4 * leg + 3]);
	let leg = 0;

	/** The next frame is nearly always in the same leg, so the search starts there. @param {number} second */
	return (second) => {
		while (leg > 0 && ends[leg - 1] > second) leg--;
		while (leg < ends.length - 1 && ends[leg] <= second) leg++;
		const [from, to] = [end(Math.max(leg - 1, 0)), end(leg)];
		const left = Math.max(ends[leg] - second, 0) / (legs[4 * leg] || 1);
		return { id, state: legs[4 * leg + 1], place: L.latLng(to.lat + left * (from.lat - to.lat), to.lng + left * (from.lng - to.lng)) };
	};
}

/** @param {Run} run @param {number} second */
function ridersAt({ riders }, second) {
	const waiting = [];
	let lost = 0;
	for (let i = 0; i < riders.length && riders[i] <= second; i += 5) {
		if (second < riders[i] + riders[i + 1]) waiting.push({ number: i / 5, place: replayPlace(riders[i + 2], riders[i + 3]) });
		else if (!riders[i + 4]) lost++;
	}
	return { waiting, lost };
}

/** Whether a run knows only zones, so that all who are in one would be drawn on one spot. @param {Run} run */
function hasOnlyZones({ riders }) {
	const places = new Set();
	for (let i = 0; i < riders.length && places.size <= report.zones.length; i += 5) places.add(`${riders[i + 2]} ${riders[i + 3]}`);
	return places.size <= report.zones.length;
}

/** The middle of the hour with the most requests. @param {Replay} replay */
function busiestSecond({ runs: [{ riders }], seconds }) {
	const requests = new Array(Math.ceil(seconds / 3600) + 1).fill(0);
	for (let i = 0; i < riders.length; i += 5) requests[Math.floor(riders[i] / 3600)]++;
	const start = 3600 * requests.indexOf(Math.max(...requests));
	return Math.round((start + Math.min(start + 3600, seconds)) / 2);
}
