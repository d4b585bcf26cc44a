import { BenchmarkTab } from "./benchmark-tab.ts";
import { RaceTab } from "./race-tab.ts";
import { element } from "./view/element.ts";

const tabs = { race: new RaceTab(), benchmark: new BenchmarkTab() };

/** The URL's fragment names the tab, so that links and the Back button work. */
function showTab(): void {
  const chosen = location.hash === "#benchmark" ? "benchmark" : "race";
  for (const [name, tab] of Object.entries(tabs)) {
    element(`${name}-panel`).hidden = name !== chosen;
    element(`${name}-link`).setAttribute("aria-current", name === chosen ? "page" : "false");
    tab.setShown(name === chosen);
  }
}

addEventListener("hashchange", showTab);
showTab();
