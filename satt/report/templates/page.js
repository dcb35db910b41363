// A view finds its items and draws them. Long ones are drawn a batch at a time, and whole for printing.
const gridView = (id, label, kind) =>
  ({ id, label, kind, noun: "grid", batch: 12, find: () => gridsOf(kind), draw: (grids) => grids.map(weekGrid) });

const views = [
  ...data.kinds.map((kind) => gridView(kind.view, `${capital(kind.label)}s`, kind)),
  (!data.kinds.length || data.classes.length <= 150) && gridView("everything", "Everything"),
  {
    id: "courses", label: "Courses", noun: "row", batch: 200,
    find: () => data.classes.filter((one) => runsNow(one) && isFound(one)),
    draw: (classes) => [classList(classes)],
  },
  rooms && {
    id: "use", label: "Room use", noun: "room", batch: Infinity,
    find: () => rooms.names.filter((name) => hasWords(searchable(name))),
    draw: roomUse,
  },
  { id: "cost", label: "Cost" },
].filter(Boolean);

const currentView = () => views.find((view) => view.id === state.view);
const dialog = byId("details");
let drawn = "";

function fillSelect(id, options) {
  byId(id).replaceChildren();
  for (const [value, label] of options) byId(id).append(new Option(label, value));
}

function drawContent(batches) {
  const view = currentView();
  const items = view.find?.() ?? [];
  const shown = items.slice(0, batches * view.batch);
  const more = element("button", { type: "button" }, "Show more");
  more.addEventListener("click", () => {
    const place = byId("content").querySelectorAll("a").length;
    drawContent(batches * 2);
    byId("content").querySelectorAll("a")[place]?.focus();
  });
  byId("content").replaceChildren();
  for (const node of shown.length ? view.draw(shown) : []) byId("content").append(node);
  if (shown.length < items.length) byId("content").append(more);
  const total = items.length ? counted(items.length, view.noun) : "Nothing matches.";
  byId("count").textContent = !view.find ? "" : shown.length < items.length ? `${shown.length} of ${total}` : total;
  byId("print").textContent = view.noun === "grid" ? `Print ${counted(items.length, "grid")}` : "Print";
}

function drawControls() {
  const view = currentView();
  for (const link of byId("views").children) {
    link.href = address({ view: link.dataset.view, who: "", course: "" });
    if (link.dataset.view === view.id) link.setAttribute("aria-current", "page");
    else link.removeAttribute("aria-current");
  }
  if (view.kind && byId("who").dataset.view !== view.id) {
    byId("who").dataset.view = view.id;
    byId("who-label").textContent = capital(view.kind.label);
    fillSelect("who", [["", "All"], ...view.kind.names.map((name) => [name, name])]);
  }
  const useful = { search: true, who: view.kind, week: data.weeks.length > 1, part: data.parts.length > 1 };
  for (const [id, key] of Object.entries(CONTROLS)) {
    byId(id).closest("label").hidden = !(view.find && useful[id]);
    if (byId(id).value !== state[key]) byId(id).value = state[key];
  }
  byId("cost").hidden = Boolean(view.find);
}

function show() {
  // Opening a course leaves the page as it is, so that the keyboard's place in it is kept.
  if (drawn !== address({ course: "" })) {
    drawn = address({ course: "" });
    searchWords = searchable(state.q).split(/\s+/).filter(Boolean);
    drawControls();
    drawContent(1);
  }
  const course = data.courses.find((course) => course.name === state.course);
  if (course) byId("details-content").replaceChildren(...courseDetails(course));
  if (course && !dialog.open) dialog.showModal();
  if (!course && dialog.open) dialog.close();
}

function readAddress() {
  const given = new URLSearchParams(location.hash.slice(1));
  for (const key of ["view", "who", "week", "part", "q", "course"]) state[key] = given.get(key) ?? "";
  if (!currentView()) state.view = views[0].id;
  if (!currentView().kind?.names.includes(state.who)) state.who = "";
  if (!data.parts.includes(Number(state.part))) state.part = "";
  // Where each week has its own classes, all weeks at once would be a heap.
  if (state.week !== "all" && !(state.week && data.weeks.includes(Number(state.week)))) {
    state.week = !data.weeks.length ? "" : data.weeksDiffer ? String(data.weeks[0]) : "all";
  }
  show();
}

function change(changes) {
  Object.assign(state, changes);
  show();
  history.replaceState(null, "", address({}));
}

const CONTROLS = { search: "q", who: "who", week: "week", part: "part" };
for (const [id, key] of Object.entries(CONTROLS)) byId(id).addEventListener("input", () => change({ [key]: byId(id).value }));
byId("views").append(...views.map((view) => element("a", { "data-view": view.id }, view.label)));
fillSelect("week", [["all", "All weeks"], ...data.weeks.map((week) => [week, `Week ${week}`])]);
fillSelect("part", [["", "Whole term"], ...data.parts.map((part) => [part, `Part ${part}`])]);

byId("print").addEventListener("click", () => print());
dialog.addEventListener("close", () => dialog.open || change({ course: "" }));
dialog.addEventListener("click", (event) => event.target === dialog && dialog.close());
addEventListener("hashchange", readAddress);
addEventListener("beforeprint", () => drawContent(Infinity));
addEventListener("afterprint", () => drawContent(1));
addEventListener("keydown", (event) => {
  if (event.key !== "/" || event.target === byId("search")) return;
  event.preventDefault();
  byId("search").focus();
});
readAddress();
