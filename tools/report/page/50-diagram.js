// Places for the zones of a city without coordinates.
"use strict";

/** The index-th of evenly spread points, at a distance of √index from the middle. @param {number} index */
function sunflower(index) {
	const angle = index * Math.PI * (3 - Math.sqrt(5));
	return L.point(Math.cos(angle), Math.sin(angle)).multiplyBy(Math.sqrt(index));
}

/** Moves each pair of zones, less and less, toward a distance like its travel time. */
function diagramPlaces() {
	const pairs = report.zone_minutes.filter(([from, to, minutes]) => from !== to && minutes);
	const [usual] = pairs.length ? quantiles(pairs.map(([, , minutes]) => minutes ?? 0), [0.5]) : [1];
	const points = report.zones.map((_, zone) => sunflower(zone).divideBy(Math.sqrt(report.zones.length)));
	for (let pull = 0.5; pull > 0.002; pull *= 0.95) {
		for (const [from, to, minutes] of pairs) {
			const apart = points[to].subtract(points[from]);
			const length = Math.hypot(apart.x, apart.y) || 1;
			const step = apart.multiplyBy(pull * (length - (minutes ?? 0) / usual) / length);
			points[from] = points[from].add(step);
			points[to] = points[to].subtract(step);
		}
	}
	return points.map(({ x, y }) => L.latLng(100 * y, 100 * x));
}
