// Part 4: the replay, with a canvas over a map for each policy.
"use strict";

const OFF_DUTY = STATES.findIndex(({ name }) => name === "off_duty");
const RIDER_COLOUR = "#c43c00";

/** Free taxis are circles and busy ones squares, so that colour is not the only sign. @param {number} state */
function isRound(state) {
	return ["idle", "repositioning"].includes(STATES[state].name);
}

/** Appends one policy's side. @param {HTMLElement} parent @param {Run} run */
function addReplaySide(parent, run) {
	const box = addFigure(parent, policyName(run.policy));
	const map = addCityMap(box);
	addZones(map, { radius: report.zones.length <= 30 ? 18 : 6, color: "#d9d9d9", weight: 0.7, fillOpacity: 0.3, interactive: false });
	const canvas = map.getContainer().appendChild(element("canvas", { role: "img", ariaLabel: `The taxis under ${run.policy}` }));
	const key = box.appendChild(element("div", { className: "key counts" }));
	const tracks = run.taxis.filter(({ legs }) => legs.length).map(taxiTrack);
	const radius = tracks.length > 1000 ? 1.5 : tracks.length > 100 ? 2.5 : 4;
	const spread = hasOnlyZones(run) ? (isDiagram ? 2.5 : 1) : 0;
	const offsets = Array.from({ length: 37 }, (_, index) => sunflower(index).multiplyBy(spread));
	const pixel = (/** @type {L.LatLng} */ place, /** @type {number} */ number) =>
		map.latLngToContainerPoint(place).add(offsets[number % offsets.length]);
	/** @type {{id: string, state: number, at: L.Point}[]} */
	let taxis = [];
	let shown = 0;

	/** @param {number} second */
	function draw(second) {
		const pen = canvas.getContext("2d");
		if (!pen) return;
		shown = second;
		const size = map.getSize().multiplyBy(devicePixelRatio).round();
		// This also clears it.
		[canvas.width, canvas.height] = [size.x, size.y];
		pen.scale(devicePixelRatio, devicePixelRatio);
		taxis = tracks.map((track, number) => {
			const { id, state, place } = track(second);
			return { id, state, at: pixel(place, number) };
		}).filter(({ state }) => state !== OFF_DUTY);
		const counts = STATES.slice(0, OFF_DUTY).map(({ colour, label }, state) => {
			const these = taxis.filter((taxi) => taxi.state === state);
			const round = isRound(state);
			pen.fillStyle = colour;
			for (const { at } of these) {
				if (round) {
					pen.beginPath();
					pen.arc(at.x, at.y, radius, 0, 2 * Math.PI);
					pen.fill();
				} else pen.fillRect(at.x - radius, at.y - radius, 2 * radius, 2 * radius);
			}
			return keyEntry(colour, `${figure(these.length)} ${label}`, round ? "round" : "");
		});
		const { waiting, lost } = ridersAt(run, second);
		pen.strokeStyle = RIDER_COLOUR;
		pen.lineWidth = 1.5;
		for (const { place, number } of waiting) {
			const { x, y } = pixel(place, number);
			pen.beginPath();
			pen.arc(x, y, radius + 2, 0, 2 * Math.PI);
			pen.stroke();
		}
		key.replaceChildren(...counts, keyEntry(RIDER_COLOUR, `${counted(waiting.length, "rider")} waiting`, "ring"),
			keyEntry("transparent", `${figure(lost)} not served so far`, "blank"));
	}

	map.on("move resize", () => draw(shown));
	map.on("mousemove", ({ containerPoint }) => {
		const taxi = taxis.find(({ at }) => at.distanceTo(containerPoint) <= radius + 2);
		map.getContainer().title = taxi ? `Taxi ${taxi.id}, ${STATES[taxi.state].label}` : "";
	});
	return { map, draw };
}

/** @param {HTMLElement} section */
function showReplay(section) {
	const { replay } = report;
	if (!replay?.runs.length || !replay.seconds || !report.zones.length) return section.append(paragraph("There is nothing to replay."));
	const button = element("button", { type: "button" }, "Play");
	const slider = element("input", { type: "range", min: "0", max: String(replay.seconds), ariaLabel: "Time" });
	const clock = element("output", { ariaLive: "off" });
	const speed = element("select", { ariaLabel: "Speed" }, ...[1, 5, 20, 60].map((minutes) =>
		element("option", { value: String(60 * minutes), selected: minutes === 5 }, `${minutes} min a second`)));
	section.append(
		note(`One run with ${counted(report.focus_size, "taxi")}${replay.runs.length > 1 ? ", and the same requests on both sides" : ""}. `,
			"Taxis are drawn on straight lines, not on streets. ", replay.note ?? ""),
		element("div", { className: "controls" }, button, speed, slider, clock));
	const pair = addPair(section);
	const sides = replay.runs.map((run) => addReplaySide(pair, run));
	linkMaps(sides.map(({ map }) => map));
	let now = 0;
	let frame = 0;

	/** @param {number} second */
	function show(second) {
		now = second;
		slider.valueAsNumber = second;
		slider.ariaValueText = clock.value = localTime(second);
		for (const { draw } of sides) draw(second);
	}

	function pause() {
		cancelAnimationFrame(frame);
		frame = 0;
		button.textContent = "Play";
	}

	/** @param {number} end @param {number} [last] the time of the frame before */
	function play(end, last) {
		frame = requestAnimationFrame((time) => {
			// A hidden tab gets no frames, and should not leap ahead when it comes back.
			show(Math.min(now + Number(speed.value) * Math.min(time - (last ?? time), 250) / 1000, end));
			if (now < end) play(end, time);
			else pause();
		});
	}

	button.onclick = () => {
		if (frame) return pause();
		if (now >= replay.seconds) now = 0;
		button.textContent = "Pause";
		play(replay.seconds);
	};
	slider.oninput = () => show(slider.valueAsNumber);
	show(busiestSecond(replay));
}
