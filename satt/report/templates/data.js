const byId = (id) => document.getElementById(id);
const data = JSON.parse(byId("data").textContent);
const rooms = data.kinds.find((kind) => kind.field === "classroom");

// What is on show. It is kept in the address, so that any view can be linked to.
const state = {};

// Children are added as text, never as markup.
function element(tag, attributes, ...children) {
  const node = document.createElement(tag);
  for (const [name, value] of Object.entries(attributes)) node.setAttribute(name, value);
  for (const child of children.flat(2)) if (child) node.append(child);
  return node;
}

const capital = (text) => text[0].toUpperCase() + text.slice(1);
const counted = (number, noun) => `${number.toLocaleString("en")} ${noun}${number === 1 ? "" : "s"}`;
const searchable = (text) => text.normalize("NFD").replace(/\p{M}/gu, "").toLowerCase();
const dayNames = new Map(data.days);

for (const kind of data.kinds) {
  kind.view = `by-${kind.field}`;
  kind.classes = kind.names.map(() => []);
}
for (const course of data.courses) course.classes = [];
for (const one of data.classes) {
  one.hue = [214, 152, 28, 268, 188, 346, 96, 48, 312, 238][one.course % 10];
  one.course = data.courses[one.course];
  one.course.classes.push(one);
  data.kinds.forEach((kind, place) => one.held[place].forEach((index) => kind.classes[index].push(one)));
}

const heldBy = (one, kind) => one.held[data.kinds.indexOf(kind)].map((index) => kind.names[index]);
const timesOf = (one) => one.times.map(([day, , , hours]) => `${dayNames.get(day)} ${hours}`);

// A class with no segment runs in no part of the term, but is still listed under the whole term.
function runsNow(one) {
  const inWeek = !Number(state.week) || !one.weeks.length || one.weeks.includes(Number(state.week));
  return inWeek && (!state.part || !one.parts || one.parts.includes(Number(state.part)));
}

let searchWords = [];
const hasWords = (text) => searchWords.every((word) => text.includes(word));

function isFound(one) {
  if (!searchWords.length) return true;
  one.text ??= searchable([one.course.name, one.course.title, ...data.kinds.flatMap((kind) => heldBy(one, kind))].join(" "));
  return hasWords(one.text);
}

function address(changes) {
  return "#" + new URLSearchParams(Object.entries({ ...state, ...changes }).filter(([, value]) => value));
}

const courseLink = (course, attributes, ...children) =>
  element("a", { href: address({ course: course.name }), "data-course": course.name, ...attributes }, children);

const holderLink = (kind, name) => element("a", { href: address({ view: kind.view, who: name, q: "", course: "" }) }, name);

function withCommas(items, most = Infinity) {
  const shown = items.slice(0, most).flatMap((item, index) => (index ? [", ", item] : [item]));
  return items.length > most ? [...shown, ` and ${items.length - most} more`] : shown;
}

const termOnShow = () => [Number(state.week) && `week ${state.week}`, state.part && `part ${state.part}`].filter(Boolean);
