// The document that td-report writes into the page. Waits are in minutes, and shares from 0 to 1.

type Figure = number | null;
type Estimate = { value: Figure; low: Figure; high: Figure };
type Content = Node | string;

interface Report {
	version: string;
	made_at: string;
	scenario: string;
	time_zone: string;
	source: "drawn" | "recorded";
	window: { start: string | null; end: string | null };
	seeds: number;
	/** How many of them the hours and the map are from. */
	detail_seeds: number;
	requests: Figure;
	target: { minutes: number; share: number };
	policies: string[];
	baseline: string;
	best: string | null;
	fleet_sizes: number[];
	focus_size: Figure;
	answer: {
		taxis: FleetNeeded[];
		/** The changes are the best policy's figure less the baseline's, with focus_size taxis. */
		wait_change: Estimate | null;
		empty_km_change: Estimate | null;
		served_change: Estimate | null;
		baseline_wait: Figure;
		best_wait: Figure;
	};
	measures: (Estimate & { policy: string; fleet_size: number; measure: string })[];
	hours: { policy: string; hour: number; requests: Figure; served: Figure; wait: Figure }[];
	states: { policy: string; step_seconds: number; series: Record<string, Figure[] | undefined> }[];
	zones: Zone[];
	/** Here and below, a zone is its index in zones. */
	zone_minutes: [from: number, to: number, minutes: Figure][];
	zone_hours: { policy: string; cells: Cell[] }[];
	replay: Replay | null;
	background: { url: string; credit: string } | null;
	trust: {
		validation: Check[] | null;
		set_aside: { stage: string; reason: string; rows: Figure }[];
		assumptions: { name: string; value: string | number | null }[];
		warnings: string[];
	};
	sql: Record<string, string | null | undefined>;
}

/** The smallest fleet tried that meets the target, and the largest that does not. */
type FleetNeeded = { policy: string; fleet_size: Figure; share: Figure; too_few: Figure };

type Zone = { id: string; name: string | null; lon: Figure; lat: Figure; shape: GeoJSON.Geometry | null };
type Cell = [zone: number, hour: number, requests: number, served: number, wait: Figure];

interface Replay {
	seconds: number;
	/** The local time at second 0, and after each change of the clocks. */
	clock: [second: number, time: string][];
	/** x and y count 1e-5 degrees from here. Without coordinates, x is a zone. */
	origin: [lon: number, lat: number] | null;
	note: string | null;
	runs: Run[];
}

interface Run {
	policy: string;
	/** Four numbers a leg: its seconds, its state, and the x and y of its end. */
	taxis: { id: string; legs: number[] }[];
	/** Five numbers a rider: the second of the request, the seconds waited, x, y, and 1 if served. */
	riders: number[];
}

interface Check {
	measure: string;
	hour: Figure;
	zone_id: string | number | null;
	recorded: Figure;
	model: Figure;
	low: Figure;
	high: Figure;
	flagged: boolean | null;
}
