const REPORTS = {
  sals: "The brake is commanded.",
  sdk_obstacle: "An obstacle is reported.",
  sdk_fault: "A fault is reported.",
  sdk_failure: "System failure is reported.",
};

playViolations((section) => ({ state }) => {
  const plan = section.querySelector(".crossing");
  if (!plan) return;
  for (const front of plan.querySelectorAll(".front")) {
    front.classList.toggle("here", state[front.parentNode.dataset.side] === front.dataset.front);
  }
  plan.classList.toggle("lit", !!state.lights);
  plan.classList.toggle("closed", !!state.kuzp);
  section.querySelector(".legend output").textContent = [
    `The lights are ${state.lights ? "on" : "off"}, and the barriers are driven ${state.kuzp ? "down" : "up"}.`,
    ...Object.keys(REPORTS).filter((name) => state[name]).map((name) => REPORTS[name]),
  ].join(" ");
});
