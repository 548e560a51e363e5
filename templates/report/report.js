// Each player opens at the end of its story, where the harm is done. Paper gets that step, and what is folded away.
function playViolations(painterFor) {
  document.querySelectorAll(".violation").forEach((section, n) => {
    const player = new Leverframe.Player(section.querySelector(".steps"), traces[n], painterFor(section, traces[n]));
    const toEnd = () => player.show(traces[n].length - 1);
    toEnd();
    addEventListener("beforeprint", toEnd);
  });
}

addEventListener("beforeprint", () => {
  const folded = document.querySelectorAll("details:not([open], .bulk)");
  for (const details of folded) details.open = true;
  addEventListener("afterprint", () => folded.forEach((details) => (details.open = false)), { once: true });
});
