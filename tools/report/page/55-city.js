// The ground under the maps and the replay: where the zones are, and a view of them.
"use strict";

const METRES_A_DEGREE = 111195;

const isDiagram = !report.zones.some((zone) => zone.lon != null && zone.lat != null);

const zonePlaces = isDiagram ? diagramPlaces()
	: report.zones.map(({ lon, lat }) => (lon == null || lat == null ? null : L.latLng(lat, lon)));

const zoneRadii = isDiagram ? [] : circleRadii();

/** The metres of the circles that stand for zones without a shape. They touch, but none is far above the usual. */
function circleRadii() {
	const places = zonePlaces.filter((place) => place != null);
	const gaps = zonePlaces.map((place) => {
		if (!place) return Infinity;
		const squeeze = Math.cos(place.lat * Math.PI / 180);
		const square = places.reduce((least, { lat, lng }) =>
			Math.min(least, (lat - place.lat) ** 2 + ((lng - place.lng) * squeeze) ** 2 || Infinity), Infinity);
		return Math.sqrt(square) * METRES_A_DEGREE;
	});
	const [usual = 1000] = quantiles(gaps.filter(Number.isFinite), [0.5]);
	return gaps.map((gap) => Math.min(gap, 1.5 * usual) / 2);
}

/** @param {Zone} zone */
function zoneName(zone) {
	return zone.name ?? `Zone ${zone.id}`;
}

/** What to show at first. A few requests from far away must not shrink the city to a dot. */
function cityBounds() {
	const requests = report.zones.map(() => 0);
	for (const [zone, , count] of report.zone_hours[0]?.cells ?? []) requests[zone] += count;
	const total = sum(requests);
	const placed = zonePlaces.flatMap((place, zone) => (place ? [{ place, zone }] : []));
	const [lat, lng] = /** @type {const} */ (["lat", "lng"]).map((axis) => sum(placed.map(({ place, zone }) => place[axis] * requests[zone])) / (total || 1));
	placed.sort((a, b) => a.place.distanceTo([lat, lng]) - b.place.distanceTo([lat, lng]));
	const bounds = L.latLngBounds([]);
	let shown = 0;
	for (const { place, zone } of placed) {
		if (!isDiagram && placed.length > 30 && shown > 0.94 * total) break;
		const { shape } = report.zones[zone];
		bounds.extend(shape ? L.geoJSON(shape).getBounds() : isDiagram ? place : place.toBounds(2 * zoneRadii[zone]));
		shown += requests[zone];
	}
	return bounds;
}

/** Appends a map of the city. @param {HTMLElement} parent */
function addCityMap(parent) {
	const box = parent.appendChild(element("div", { className: "map" }));
	const bounds = cityBounds();
	const crs = isDiagram ? L.CRS.Simple : L.CRS.EPSG3857;
	const extent = crs.project(bounds.getNorthEast()).subtract(crs.project(bounds.getSouthWest()));
	box.style.aspectRatio = String(Math.min(Math.max(extent.x / extent.y || 1, 0.9), 1.6));
	const map = L.map(box, {
		crs,
		minZoom: isDiagram ? -10 : 0,
		maxZoom: 18,
		zoomSnap: 0,
		zoomAnimation: false,
		attributionControl: false,
		// The wheel and one finger scroll the page.
		scrollWheelZoom: false,
		dragging: !L.Browser.mobile,
	});
	const fit = () => map.invalidateSize().fitBounds(bounds, { padding: isDiagram ? [32, 32] : [8, 8], maxZoom: isDiagram ? 3 : 15, animate: false });
	fit();
	onNewWidth(box, fit);
	if (isDiagram) return map;
	L.control.scale({ imperial: false }).addTo(map);
	if (report.background) {
		// Leaflet takes a credit as HTML.
		const attribution = element("span", {}, report.background.credit).outerHTML;
		L.control.attribution({ prefix: false }).addTo(map);
		L.tileLayer(report.background.url, { attribution, opacity: 0.6 }).addTo(map);
	}
	return map;
}

/**
 * Draws each zone as its shape, or else as a circle.
 * @param {L.Map} map @param {L.CircleMarkerOptions} style @returns {(L.FeatureGroup | L.CircleMarker | null)[]}
 */
function addZones(map, style) {
	return report.zones.map((zone, index) => {
		const place = zonePlaces[index];
		if (!place) return null;
		if (isDiagram && report.zones.length <= 30) {
			L.tooltip({ permanent: true, direction: "bottom", offset: [0, 10], className: "label" })
				.setLatLng(place).setContent(element("bdi", {}, zone.name ?? zone.id)).addTo(map);
		}
		if (zone.shape) return L.geoJSON(zone.shape, { style, interactive: style.interactive ?? true }).addTo(map);
		return (isDiagram ? L.circleMarker(place, style) : L.circle(place, { ...style, radius: zoneRadii[index] })).addTo(map);
	});
}

/** Makes the maps pan and zoom as one. @param {L.Map[]} maps */
function linkMaps(maps) {
	let following = false;
	for (const map of maps) {
		map.on("move", () => {
			if (following) return;
			following = true;
			for (const other of maps) if (other !== map) other.setView(map.getCenter(), map.getZoom(), { animate: false });
			following = false;
		});
	}
}

/** A second policy can only narrow the page's own, which has to leave room for a background. */
function forbidUnaskedImages() {
	if (!report.background) document.head.append(element("meta", { httpEquiv: "Content-Security-Policy", content: "img-src data:" }));
}
