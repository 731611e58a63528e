// The service worker. It keeps the public copy that site_copy.py makes, and answers from it when the site cannot.
// It stores only what that copy's inventory lists, and never a page that it passes on. So it holds nothing private.

importScripts("static/outbox.js");

const ROOT = registration.scope;
const FOLDER = new URL(location).searchParams.get("copy") ?? "";
const LIVE = FOLDER !== "";
const CACHE = `copy of ${ROOT}`;
const ISSUED = `${ROOT}${FOLDER}issued.json`;
const PATIENCE_MS = 6000; // for a page that has a saved copy
const SILENCE_MS = 30000; // after that, a weak signal is not tried again for so long
const LONGEST_FETCH_MS = 180000;
const DOUBT_MS = 3600000; // a copy whose files did not match the inventory is fetched again after so long
const AT_ONCE = 4;

let silentUntil = 0;
let work = Promise.resolve(), told = Promise.resolve(), updateWaits = false;

addEventListener("install", () => skipWaiting());
addEventListener("activate", event => event.waitUntil(clients.claim()));
addEventListener("sync", event => event.waitUntil(sendReports()));

addEventListener("fetch", event => {
  const { method, mode, url } = event.request, path = url.slice(ROOT.length);
  const copied = !LIVE || path.startsWith("static/") || path.startsWith(FOLDER);
  if (method === "GET" && url.startsWith(ROOT) && (copied || mode === "navigate")) {
    event.respondWith(answer(event.request));
  }
});

addEventListener("message", event => {
  const { job, mostBytes } = event.data;
  if (job === "forget") {
    work = work.then(() => caches.delete(CACHE)).then(() => tell({}));
  } else if (!updateWaits) {
    updateWaits = true;
    work = work.then(() => {
      updateWaits = false;
      return update(mostBytes).catch(error => tell({ trouble: error.name === "QuotaExceededError" ? "full" : "silent" }));
    });
  }
  event.waitUntil(Promise.all([tell({ busy: true }), work]));
});

// The browser tries a background sync again if it fails.
async function sendReports() {
  if (!await Outbox.sendAll(ROOT)) throw new Error("Reports are still waiting.");
}

// The site's own answer always wins, so that a mark which is gone is not shown while there is a signal.
async function answer(request) {
  const saved = await savedFor(new URL(request.url));
  if (saved && Date.now() < silentUntil) return saved;
  try {
    // A plain web host lets the browser guess how long a page stays good.
    const asked = LIVE ? fetch(request) : fetch(request, { cache: "no-cache" });
    const fresh = await (saved ? inTime(asked) : asked);
    return saved && fresh.status >= 500 ? saved : fresh;
  } catch {
    if (saved) return saved;
    const apology = new URL(LIVE ? "offline" : "offline.html", ROOT);
    if (request.mode !== "navigate" || !await savedFor(apology)) return Response.error();
    apology.searchParams.set("wanted", request.url.slice(ROOT.length));
    return Response.redirect(apology);
  }
}

function inTime(asked) {
  return new Promise((resolve, reject) => {
    const timer = setTimeout(() => {
      silentUntil = Date.now() + SILENCE_MS;
      reject(new Error("The site did not answer in time."));
    }, PATIENCE_MS);
    asked.then(resolve, reject).finally(() => clearTimeout(timer));
  });
}

async function savedFor(url) {
  const path = `${url.origin}${url.pathname}`.slice(ROOT.length).replace(/%3A/gi, ":");
  const held = address => caches.match(ROOT + address, { cacheName: CACHE });
  if (!LIVE) return await held(path || "index.html") ?? held(`${path}.html`); // some hosts drop the extension
  if (path.startsWith("report/")) return url.searchParams.has("sent") ? undefined : held("report/");
  // The saved datasheet would show other numbers than those of the datum, unit or date that was asked for.
  if (path.startsWith("marks/") && [...url.searchParams.values()].some(Boolean)) return undefined;
  return held(path);
}

async function heldCopy() {
  return (await caches.match(ISSUED, { cacheName: CACHE }))?.json();
}

// In turn, so that word of a copy never arrives after word that it is gone.
function tell(news) {
  told = told.catch(() => {}).then(() => post(news));
  return told;
}

async function post(news) {
  const held = await heldCopy();
  for (const client of await clients.matchAll({ includeUncontrolled: true })) {
    if (client.url.startsWith(ROOT)) client.postMessage({ held, ...news });
  }
}

function fetched(url) {
  return fetch(url, { cache: "no-store", signal: AbortSignal.timeout(LONGEST_FETCH_MS) });
}

async function fetchedWhole(url) {
  const response = await fetched(url);
  if (!response.ok) throw new Error(`${url}: ${response.status}`);
  return response;
}

// A first copy of more than `mostBytes` waits to be asked for.
async function update(mostBytes) {
  const response = await fetched(ISSUED), held = await heldCopy();
  if (response.status === 409) { // a copy that can no longer be corrected must not be kept
    await caches.delete(CACHE);
    return tell({ refusal: (await response.json()).detail });
  }
  if (!response.ok) return tell({ trouble: "silent" });
  const issued = await response.json();
  silentUntil = 0;
  if (!held && issued.bytes > mostBytes) return tell({ offered: issued });
  const cache = await caches.open(CACHE);
  const record = state => cache.put(ISSUED, new Response(JSON.stringify(state)));
  let { doubted } = held ?? {};
  if (!held?.whole || held.inventory !== issued.inventory || Date.now() - doubted > DOUBT_MS) {
    await record({ ...(held ?? issued), whole: false }); // it keeps its old date until it is whole
    doubted = await follow(cache, issued) ? undefined : Date.now();
  }
  await record({ ...issued, whole: true, doubted });
  return tell({ current: true });
}

// Makes the cache hold just what the inventory lists. False if a file was not the one that it describes.
async function follow(cache, issued) {
  const listing = await (await fetchedWhole(`${ROOT}${FOLDER}inventory.json`)).arrayBuffer();
  const files = JSON.parse(new TextDecoder().decode(listing))
    .map(([path, address, digest]) => ({ path, url: new URL(ROOT + address).href, digest }));
  const listed = new Set([ISSUED, ...files.map(file => file.url)]);
  const had = new Set((await cache.keys()).map(request => request.url));
  const withdrawn = [...had].filter(url => !listed.has(url)), outdated = [];
  await Promise.all(withdrawn.map(url => cache.delete(url)));
  await inTurn(files.filter(file => file.digest && had.has(file.url)), async file => {
    if ((await cache.match(file.url)).headers.get("Digest") !== file.digest) outdated.push(file);
  });
  const missing = files.filter(file => !had.has(file.url)), total = outdated.length + missing.length;
  let done = 0, exact = await digestOf(listing) === issued.inventory;
  const keepAll = wanted => inTurn(wanted, async file => {
    if (!await keep(cache, file)) exact = false;
    if (++done % 20 === 0) await tell({ progress: done / total });
  });
  try {
    await keepAll(outdated); // corrections come first
  } finally {
    await tell({ busy: true, changed: [...withdrawn, ...outdated.map(file => file.url)] });
  }
  await keepAll(missing);
  return exact;
}

async function keep(cache, { path, url, digest }) {
  const response = await fetchedWhole(ROOT + path), content = await response.arrayBuffer();
  const headers = { Digest: await digestOf(content), "X-Content-Type-Options": "nosniff" };
  for (const name of ["Content-Type", "Content-Security-Policy"]) {
    if (response.headers.has(name)) headers[name] = response.headers.get(name);
  }
  await cache.put(url, new Response(content, { headers }));
  return !digest || digest === headers.Digest;
}

async function digestOf(content) {
  const bytes = new Uint8Array(await crypto.subtle.digest("SHA-256", content), 0, 8);
  return [...bytes].map(byte => byte.toString(16).padStart(2, "0")).join("");
}

// A few at a time. If one fails, the others that have begun end before the failure is passed on.
async function inTurn(items, act) {
  const waiting = items.values();
  const lanes = await Promise.allSettled(Array.from({ length: AT_ONCE }, async () => {
    for (const item of waiting) await act(item);
  }));
  const failed = lanes.find(lane => lane.status === "rejected");
  if (failed) throw failed.reason;
}
