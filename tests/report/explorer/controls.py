"""Set the explorer's controls in a browser, and read what it shows."""

SET = """(values) => {
  for (const [id, value] of Object.entries(values)) {
    const control = document.getElementById(id);
    control.value = control.type === "range" ? Math.round(value * control.max) : value;
    control.dispatchEvent(new Event("input", { bubbles: true }));
  }
}"""
READ = """(rules) => {
  const texts = (query) =>
    [...document.querySelectorAll(query)].flatMap((e) => (e.checkVisibility() ? e.innerText : []));
  const { family, dome, found } = shown;
  const state = { refusal: texts("#refusal p"), cells: texts("td") };
  if (!dome.fault) state.yaml = domeYaml(rules, family, dome);
  if (!found) return state;
  const { figures, extremes, statusShares, panels, cp, cpUncertainty } = found;
  return {
    ...state, figures, extremes, statusShares,
    status: texts("#status")[0],
    cautions: texts("#cautions p"),
    key: texts("#key li"),
    codeNotes: texts("#codes")[0],
    codes: dome.codes ?? [],
    meridian: [cp, cpUncertainty].map((field) => panels.onMeridian(field)),
    csv: surfaceCsv(found),
  };
}"""
# In one call, so that the page draws only the last of the settings.
VISIT = f"""async (settings) => {{
  window.rules ??= (await readData()).rules;
  return settings.map((values) => (({SET})(values), ({READ})(rules)));
}}"""


def drawn(page):
    page.wait_for_selector("main.drawn")


def number_of(page, name):
    return page.locator("#family option").all_text_contents().index(name)


def choose(page, name, **values):
    """A covered dome of the family, with any controls changed from there."""
    opening = {"family": number_of(page, name), "span": 25, "speed": 30, "z0": 0.05}
    return page.evaluate(VISIT, [opening, values])[-1]
