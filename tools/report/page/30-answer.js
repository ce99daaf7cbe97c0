// Part 1: the answer, in sentences that claim no more than the figures bear.
"use strict";

/** @type {[RegExp, string][]} */
const POLICY_MEANINGS = [
	[/^nearest_idle\b/, "sends the nearest free taxi"],
	[/^nearest\b/, "sends the taxi that can come first, even if it must finish a ride"],
	[/^(auto|value|lookahead|h1|rollout)\b/, "weighs this rider's wait against those of later riders"],
	[/^batch\b/, "gathers requests and matches them to taxis together"],
	[/reassign\s*=\s*on/, "may hand a trip to a better taxi later"],
	[/reposition\s*=\s*on/, "moves free taxis to where requests are expected"],
];

/** @param {string} text */
function strong(text) {
	return element("strong", {}, text);
}

/** @param {Estimate} change */
function mayBeChance({ low, high }) {
	return low != null && high != null && low <= 0 && high >= 0;
}

/** The interval of a change's size, whichever its sign. @param {Estimate} change @param {(value: number) => string} format */
function intervalText({ value, low, high }, format) {
	if (value == null || low == null || high == null) return "";
	const [from, to] = value < 0 ? [-high, -low] : [low, high];
	return ` (95% interval: ${format(from)} to ${format(to)})`;
}

/** Where sizes were skipped, any of them may be the one that is needed. @param {FleetNeeded} needed */
function neededText({ fleet_size, too_few }) {
	if (too_few == null) return `at most ${figure(fleet_size)}`;
	return too_few + 1 === fleet_size ? figure(fleet_size) : `more than ${figure(too_few)} and at most ${figure(fleet_size)}`;
}

function fleetSentences() {
	const { minutes, share } = report.target;
	const target = `${brief(100 * share)}% of riders within ${counted(minutes, "minute")}`;
	const rank = (/** @type {FleetNeeded} */ row) => (row.fleet_size ?? Infinity) - (row.policy === report.best ? 0.5 : 0);
	const [least] = report.answer.taxis.filter((row) => row.fleet_size != null).sort((a, b) => rank(a) - rank(b));
	if (!least) {
		const largest = counted(Math.max(...report.fleet_sizes), "taxi");
		return paragraph(strong("No fleet that was tried meets the target"), ` of picking up ${target}. The largest had ${largest}.`);
	}
	const text = paragraph(strong(counted(least.fleet_size, "taxi")), ` can pick up ${target}, under `, policyName(least.policy), ". ",
		least.too_few == null ? "No smaller fleet was tried, so fewer may do." : `A fleet of ${figure(least.too_few)} is too small.`);
	const baseline = report.answer.taxis.find((row) => row.policy === report.baseline);
	if (baseline && baseline !== least) {
		text.append(" Under ", policyName(baseline.policy), baseline.fleet_size == null ? " no fleet that was tried is enough."
			: baseline.fleet_size === least.fleet_size ? " the same fleet is enough." : ` it takes ${neededText(baseline)}.`);
	}
	for (const { policy, fleet_size } of new Set([least, baseline ?? least])) {
		const low = measured(policy, fleet_size, IN_TIME)?.low;
		if (low == null || low >= share) continue;
		text.append(` With ${figure(fleet_size)} under `, policyName(policy), ` the margin is thin: the share could be as low as ${percent(Math.max(low, 0))}.`);
	}
	return text;
}

function waitSentences() {
	const { wait_change: change, baseline_wait: before, best_wait: after } = report.answer;
	const { best, baseline } = report;
	const text = paragraph(`With ${counted(report.focus_size, "taxi")}, `);
	const minutes = (/** @type {Figure} */ value) => figure(value, Math.abs(change?.value ?? 1) < 0.5 ? 2 : 1);
	if (before == null) {
		text.append(policyName(baseline), " serves nobody, so there is no wait to compare with.");
	} else if (best == null || best === baseline || change?.value == null || change.value >= 0) {
		text.append("the mean wait under ", policyName(baseline), ` is ${minutes(before)} minutes. `);
		if (report.policies.length < 2) text.append("No other policy was tried.");
		else text.append(strong("No gain was found"), ...(best == null || best === baseline || after == null ? ["."]
			: [": the best of the others, ", policyName(best), `, gives ${minutes(after)}.`]));
	} else if (mayBeChance(change)) {
		text.append(policyName(best), " shows ", strong("no clear gain"), " over ", policyName(baseline),
			`. Its mean wait is ${minutes(after)} minutes against ${minutes(before)}, but the saving of ${minutes(-change.value)}`,
			`${intervalText(change, minutes)} may be chance.`);
	} else {
		text.append(policyName(best), " cuts the mean wait by ", strong(`${minutes(-change.value)} minutes`),
			`${intervalText(change, minutes)}, from ${minutes(before)} under `, policyName(baseline), ` to ${minutes(after)}.`,
			change.low == null ? " This has no interval, so another day may give another figure." : "");
	}
	return text;
}

/** What the gain costs, in empty driving and in riders lost. */
function priceSentences() {
	const { wait_change: wait, empty_km_change: km, served_change: served } = report.answer;
	const text = paragraph();
	if (report.best === report.baseline || wait?.value == null || wait.value >= 0) return text;
	if (km?.value != null) {
		const before = measured(report.baseline, report.focus_size, "empty_km")?.value;
		const format = (/** @type {number} */ value) => figure(value, Math.abs(km.value ?? 0) < 10 ? 1 : 0);
		text.append(km.value > 0 ? "The price is " : "It also drives ",
			strong(`${format(Math.abs(km.value))} ${km.value > 0 ? "more" : "fewer"} empty km`), intervalText(km, format),
			before ? `, a change of ${percent(Math.abs(km.value) / before)}` : "", mayBeChance(km) ? ", which may be chance. " : ". ");
	}
	// Smaller changes would read as 0.0.
	if (served?.value != null && Math.abs(served.value) >= 0.0005) {
		const points = (/** @type {number} */ value) => figure(100 * value, 1);
		const size = ` by ${points(Math.abs(served.value))} percentage points${intervalText(served, points)}`;
		text.append(...(served.value > 0 ? ["The share of riders who get a ride rises", size, "."]
			: [strong("It serves fewer riders:"), " their share falls", size, ". Only those served have a wait, so this can flatter the gain."]));
	}
	return text;
}

function policyTable() {
	return table(["Policy", "Taxis needed", "In time with those", `Wait with ${figure(report.focus_size)}`, `Served with ${figure(report.focus_size)}`],
		report.answer.taxis.map(({ policy, fleet_size, share }) => [
			policyName(policy),
			fleet_size == null ? "more than tried" : figure(fleet_size),
			fleet_size == null ? "–" : percent(share),
			`${figure(measured(policy, report.focus_size, "avg_wait_minutes")?.value, 1)}\u00a0min`,
			percent(measured(policy, report.focus_size, "served_share")?.value),
		]));
}

/** @param {HTMLElement} section */
function showAnswer(section) {
	const warnings = report.trust.warnings.length;
	section.append(element("div", { className: "lead" }, fleetSentences(), waitSentences(), priceSentences()),
		warnings ? paragraph(element("a", { href: "#trust", className: "flag" }, `Read the ${counted(warnings, "warning")} below before you rely on this.`)) : "",
		policyTable(),
		note(`The fleets tried had ${report.fleet_sizes.join(", ")} taxis. A policy is a rule for choosing a taxi:`));
	for (const policy of report.policies) {
		const meanings = POLICY_MEANINGS.filter(([pattern]) => pattern.test(policy)).map(([, meaning]) => meaning);
		if (meanings.length) section.append(note(policyName(policy), ` ${new Intl.ListFormat("en").format(meanings)}.`));
	}
}
