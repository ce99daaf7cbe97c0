// Part 5: how far to trust the figures, and where each comes from.
"use strict";

const SQL_TITLES = new Map([
	["answer", "The answer"], ["measures", "The charts by fleet size"], ["hours", "Waits by hour"], ["states", "What the taxis do"],
	["map", "The map"], ["replay", "The replay"], ["validation", "The comparison with the records"],
]);

/** A name from the database, such as ride_minutes_p90, as words. @param {string} name */
function inWords(name) {
	const words = name.replace(/_p(\d+)$/, ", $1th percentile").replace(/_mean$/, ", mean").replaceAll("_", " ");
	return words.charAt(0).toUpperCase() + words.slice(1);
}

/** @param {Check[]} checks */
function checkTable(checks) {
	const zones = new Map(report.zones.map((zone) => [zone.id, zoneName(zone)]));
	return table(["Measure", "Recorded", "Model", "Verdict"], checks.map(({ measure, hour, zone_id, recorded, model, flagged }) => {
		const format = measure.includes("share") ? percent : brief;
		const where = hour != null ? hourText(hour) : zone_id != null ? zones.get(String(zone_id)) ?? String(zone_id) : null;
		return [inWords(measure) + (where ? `: ${where}` : ""), format(recorded), format(model),
			flagged ? element("strong", { className: "flag" }, "far off") : recorded == null || model == null ? "" : "close"];
	}));
}

/** @param {Check[] | null} checks */
function validationParts(checks) {
	if (!checks?.length) return [paragraph("The model was not compared with recorded trips, so nothing here shows that it is like your city.")];
	const isOverall = (/** @type {Check} */ check) => check.hour == null && check.zone_id == null;
	const compared = checks.filter(({ recorded, model }) => recorded != null && model != null);
	const details = checks.filter((check) => check.flagged && !isOverall(check));
	return [
		paragraph(`Of ${counted(compared.length, "figure")} compared with recorded trips, the model is far off in `,
			`${figure(checks.filter(({ flagged }) => flagged).length)}. A few among many hours and zones are usual; look for a pattern.`),
		checkTable(checks.filter(isOverall)),
		details.length ? folded("The hours and zones that are far off", checkTable(details)) : "",
	];
}

/** @param {HTMLElement} section */
function showTrust(section) {
	const { validation, set_aside, assumptions, warnings } = report.trust;
	/** @param {string} title @param {Content[]} parts */
	const add = (title, ...parts) => section.append(element("h3", {}, title), ...parts);
	section.append(paragraph("These figures come from a simulation. An interval shows how much they vary by chance from run to run. ",
		"It does not cover errors in the model, so trust a comparison of two policies more than either one's own figure."));
	if (warnings.length) add("Warnings", element("ul", {}, ...warnings.map((text) => element("li", {}, text))));
	add("The model beside the records", ...validationParts(validation));
	add("Rows set aside", set_aside.length
		? table(["Reason", "Step", "Rows"], set_aside.map(({ stage, reason, rows }) => [inWords(reason), stage, figure(rows)]))
		: paragraph("This report knows of none."));
	if (assumptions.length) add("Assumptions", table(["Setting", "Value"], assumptions.map(({ name, value }) => [inWords(name), String(value ?? "not set")])));
	const queries = [...SQL_TITLES].flatMap(([name, title]) => {
		const sql = report.sql[name];
		return sql ? [folded(title, element("pre", {}, sql))] : [];
	});
	if (queries.length) section.append(element("div", { id: "sql" }, element("h3", {}, "The SQL behind each figure"), ...queries));
}
