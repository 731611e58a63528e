// Follows a long job, and loads its result when there is one.

const FIRST_MS = 125, EVERY_MS = 1000; // many jobs are nearly done when this page opens
const bar = document.getElementById("progress");

async function follow(waited) {
  try {
    const answer = await fetch(location.pathname, { headers: { Accept: "application/json" } });
    const job = await answer.json();
    if (answer.status < 500 && job.state !== "running") return location.reload();
    if (job.task) document.getElementById("task").textContent = job.task;
    if (job.total) Object.assign(bar, { max: job.total, value: job.done });
    else bar.removeAttribute("value");
  } catch {
    // With no connection the job still goes on.
  }
  followAfter(Math.min(2 * waited, EVERY_MS));
}

function followAfter(wait) {
  setTimeout(follow, wait, wait);
}

if (bar) followAfter(FIRST_MS);
