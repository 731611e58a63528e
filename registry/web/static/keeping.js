// On every page: has the worker keep its copy up to date, sends waiting reports, and says how both stand.

import "./outbox.js";
import { COPY_FOLDER, LIVE, ROOT, SAVED, copied, counted, element, say, worker } from "./site.js";

const CHOICE = `keep a copy of ${ROOT}`;
const IN_THE_FIELD = "(pointer: coarse), (max-width: 40rem), (display-mode: standalone)";
const MOST_UNASKED = 50e6; // bytes
const RETRY_MS = 60000;
const SETTLING_MS = 3000; // a device may say that it is online before anything gets through

// `copy` is the worker's last word, `reports` are those that wait, and `sent` names the marks of those that went.
export const state = { copy: {}, reports: [], sent: [], fromCopy: SAVED };
const watchers = [showBar];
let choice = recalledChoice(), published = null;

export function watch(show) {
  watchers.push(show);
  show();
}

export function choose(keep) {
  choice = keep ? "yes" : "no";
  try {
    localStorage.setItem(CHOICE, choice);
  } catch {
    // A browser that forbids storage says so when the worker starts.
  }
  if (keep) navigator.storage?.persist?.();
  return ask(keep ? "update" : "forget");
}

// A live page that has lost its signal, and now shows the copy's marks.
export function fallBack() {
  changed({ fromCopy: true, copy: { held: state.copy.held, trouble: "silent" } });
}

export function age(moment) {
  const when = new Date(moment), minutes = Math.max(0, Math.floor((Date.now() - when) / 60000));
  const [count, noun] = minutes < 60 ? [minutes, "minute"] : minutes < 2880 ? [minutes / 60, "hour"] : [minutes / 1440, "day"];
  const ago = minutes ? `${counted(Math.floor(count), noun)} ago` : "just now";
  const shown = { dateStyle: "medium", timeStyle: minutes < 1440 ? "short" : undefined };
  return `${when.toLocaleString("en-US", shown)} (${ago})`;
}

export const megabytes = bytes => `${Math.ceil(bytes / 1e6)} MB`;

function recalledChoice() {
  try {
    return localStorage.getItem(CHOICE);
  } catch {
    return "no";
  }
}

function changed(news) {
  Object.assign(state, news);
  for (const show of watchers) show();
}

async function ask(job) {
  try {
    const mostBytes = choice === "yes" ? Infinity : navigator.connection?.saveData ? 0 : MOST_UNASKED;
    (await worker()).active.postMessage({ job, mostBytes });
  } catch {
    changed({ copy: { ...state.copy, trouble: "unable" } });
  }
}

function heard({ data }) {
  const outdated = new Set(data.changed);
  const showsMarks = element("map") && state.fromCopy && outdated.has(`${ROOT}${COPY_FOLDER}marks.json`);
  const showsMark = document.querySelector(".mark-page") && outdated.has(location.origin + location.pathname);
  if (showsMarks || showsMark) location.reload();
  changed({ copy: data.busy ? { ...state.copy, held: data.held } : data });
}

async function readOutbox({ mark } = {}) {
  changed({ reports: await Outbox.all().catch(() => []), sent: mark ? [...state.sent, mark] : state.sent });
}

async function connect() {
  const wanted = choice ? choice === "yes" : matchMedia(IN_THE_FIELD).matches || navigator.serviceWorker?.controller;
  if (wanted) ask("update");
  if (LIVE) await readOutbox();
  if (state.reports.some(report => !report.refusal)) Outbox.sendAll(ROOT);
}

function start() {
  connect();
  setTimeout(tryAgain, SETTLING_MS);
}

function tryAgain() {
  if (!document.hidden && (state.copy.trouble === "silent" || state.reports.length)) connect();
  changed({});
}

function copyWords() {
  const { held, trouble, current, progress, offered } = state.copy, onMap = Boolean(element("map"));
  if (!LIVE) {
    const issued = held ?? published;
    return issued && `${trouble === "silent" ? "No signal. " : ""}Published ${age(issued.as_of)}.`;
  }
  if (state.fromCopy && held) {
    const part = held.whole ? "" : " It is not complete.";
    return `${current ? "Back online." : "No signal."} Saved copy as of ${age(held.as_of)}.${part}`;
  }
  if (state.fromCopy) return "This is a saved copy.";
  if (!onMap) return "";
  if (progress) return `Saving the marks for use with no signal: ${Math.floor(100 * progress)}%.`;
  if (offered) return `The marks are not saved for use with no signal (${megabytes(offered.bytes)}).`;
  if (trouble === "full") return "There is no room here to save the marks.";
  return held?.whole && `Saved for use with no signal: ${counted(held.marks, "mark")}.`;
}

function showBar() {
  const refused = state.reports.filter(report => report.refusal).length, waiting = state.reports.length - refused;
  const words = [
    copyWords(),
    waiting && `${counted(waiting, "report")} waiting to be sent.`,
    refused && `${counted(refused, "report")} could not be accepted.`,
    state.sent.length && `${counted(state.sent.length, "report")} sent.`,
  ].filter(Boolean).join(" ");
  say(element("signal-words"), words);
  element("signal").hidden = !words;
  element("signal").classList.toggle("heed", Boolean(state.reports.length || (LIVE ? state.fromCopy && !state.copy.current : state.copy.trouble === "silent")));
}

navigator.serviceWorker?.addEventListener("message", heard);
navigator.serviceWorker?.startMessages();
if (LIVE) Outbox.watch(readOutbox);
else copied("issued.json").then(issued => { published = issued; changed({}); }, () => {});
addEventListener("online", start);
document.addEventListener("visibilitychange", () => document.hidden || connect());
setInterval(tryAgain, RETRY_MS); // a weak signal comes and goes without any event
start();
