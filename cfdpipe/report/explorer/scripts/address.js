// The settings in the page's address, such as #shape=onion&rise=1.4&span=25&wind.z0=0.05.
// No key that a family varies can be called shape, span or wind.

const inAddress = () => new URLSearchParams(location.hash.slice(1));

// A study's own family may have the name of one of cfdpipe's.
function addressNames(families) {
  const names = families.map((family) => family.name);
  return names.map((name, i) => (names.indexOf(name) === i ? name : `${name}.${i}`));
}

// The ids of the boxes, by their names in the address.
function boxesOf({ keys }) {
  const site = { span: "span", "wind.z0": "z0", "wind.speed": "speed" };
  return Object.entries({ ...named(keys, (key) => `value-${key}`), ...site }).filter(
    ([, id]) => !byId(id).disabled,
  );
}

function familyInAddress(families) {
  const name = inAddress().get("shape");
  const number = name === null ? 0 : addressNames(families).indexOf(name);
  if (number >= 0) return { number };
  return { number: 0, fault: `this page lacks the shape ${name} of its address: choose another` };
}

// A box takes only a number, so any other text leaves it empty, and the page asks for it.
function readAddress(controls) {
  const given = inAddress();
  for (const [name, id] of boxesOf(controls)) if (given.has(name)) byId(id).value = given.get(name);
}

function writeAddress(controls) {
  const shape = addressNames(controls.families)[controls.number];
  const values = boxesOf(controls).map(([name, id]) => [name, byId(id).value]);
  history.replaceState(null, "", `#${new URLSearchParams([["shape", shape], ...values])}`);
}
