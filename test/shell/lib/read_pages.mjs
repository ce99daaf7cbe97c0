// read_pages.mjs PAGE...: opens each page of td-report in Chromium, uses it as a reader would, and
// writes what it saw to PAGE.seen, as lines of a name, a tab and a text. CHROMIUM is the browser's path.
import { writeFileSync } from "node:fs";
import { createRequire } from "node:module";
import { pathToFileURL } from "node:url";

const { chromium } = createRequire(new URL("../../../tools/report/page/", import.meta.url))("playwright-core");

// A tile of one pixel. The browser is given it in place of whatever it asks the network for.
const TILE = '<svg xmlns="http://www.w3.org/2000/svg" width="1" height="1"/>';

async function readTexts(page, say) {
	say("title", await page.title());
	const selectors = { heading: "h2", answer: "#answer .lead", label: ".map .label", credit: ".leaflet-control-attribution", licences: "#licences" };
	for (const [name, selector] of Object.entries(selectors)) {
		for (const text of await page.locator(selector).allTextContents()) say(name, text);
	}
	for (const id of ["measures", "hours", "zones"]) {
		const rows = await page.locator(`#${id} tbody tr`).evaluateAll((rows) => rows.map((row) => [...row.cells].map((cell) => cell.textContent)));
		for (const cells of rows) say(id, cells.join("|"));
	}
}

async function useMap(page, say) {
	await page.locator("#map .leaflet-interactive").first().hover();
	say("tooltip", await page.locator("#map .leaflet-tooltip strong").textContent());
	await page.locator("#map input").fill("0");
	say("first hour", await page.locator("#map output").textContent());
	say("first hour's requests", await page.locator("#zones td:nth-child(2)").evaluateAll((cells) => cells.reduce((sum, cell) => sum + Number(cell.textContent), 0)));
}

async function useReplay(page, say) {
	const slider = page.locator("#replay input");
	const button = page.locator("#replay button");
	for (const second of process.env.SECONDS_TO_SEE.split(" ")) {
		await slider.fill(second);
		say(`clock ${second}`, await page.locator("#replay output").textContent());
		say(`counts ${second}`, (await page.locator("#replay .counts").first().locator("span").allTextContents()).join(", "));
		// The middle of what is painted in the colour of a taxi with a rider.
		const canvas = page.locator("#replay canvas").first();
		const [x, y] = await canvas.evaluate((canvas) => {
			const copy = new OffscreenCanvas(canvas.width, canvas.height).getContext("2d");
			copy.drawImage(canvas, 0, 0);
			const { data } = copy.getImageData(0, 0, canvas.width, canvas.height);
			const points = [];
			for (let i = 0; i < data.length; i += 4) if (data.subarray(i, i + 4).join() === "0,63,107,255") points.push([i / 4 % canvas.width, Math.floor(i / 4 / canvas.width)]);
			return points.length ? [0, 1].map((axis) => Math.round(points.reduce((sum, point) => sum + point[axis], 0) / points.length)) : [];
		});
		say(`occupied x ${second}`, x ?? "");
		if (x == null) continue;
		const map = page.locator("#replay .map").first();
		await map.hover({ position: { x, y } });
		say(`taxi ${second}`, await map.getAttribute("title"));
	}
	await slider.fill("0");
	await page.locator("#replay select").selectOption({ index: 0 });
	await button.click();
	await page.waitForFunction(() => document.querySelector("#replay input").valueAsNumber > 0);
	await button.click();
	const paused = await slider.inputValue();
	await page.evaluate(() => new Promise((done) => requestAnimationFrame(() => requestAnimationFrame(done))));
	say("after a pause", `${await button.textContent()} ${await slider.inputValue() - paused}`);
}

async function readPage(browser, file) {
	const lines = [];
	const say = (name, text) => lines.push(`${name}\t${String(text).replaceAll("\n", " ")}\n`);
	const url = pathToFileURL(file).href;
	const page = await browser.newPage({ viewport: { width: 375, height: 700 } });
	page.on("console", (message) => say("fault", message.text()));
	page.on("pageerror", (error) => say("fault", error.stack));
	await page.route((wanted) => wanted.href !== url, (route) => {
		say("request", route.request().url());
		return route.fulfill({ contentType: "image/svg+xml", body: TILE });
	});
	await page.goto(url);
	await readTexts(page, say);
	if (process.env.PAGES_TO_USE.split(" ").includes(file)) {
		await useMap(page, say);
		await useReplay(page, say);
	}
	say("injected", await page.locator("body .injected").count());
	say("overflow", await page.evaluate(() => document.documentElement.scrollWidth - document.documentElement.clientWidth));
	await page.close();
	writeFileSync(`${file}.seen`, lines.join(""));
}

const browser = await chromium.launch({ executablePath: process.env.CHROMIUM, args: ["--disable-gpu", "--disable-quic"] });
try {
	for (const file of process.argv.slice(2)) await readPage(browser, file);
} finally {
	await browser.close();
}
