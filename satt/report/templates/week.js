const DAYS_IN_A_BLOCK = 7;
const LINE = 15;
const PADDING = 9;
const dayStart = data.bands[0]?.[0] ?? 0;
const dayLength = (data.bands.at(-1)?.[1] ?? 60) - dayStart;
const percent = (share) => `${(100 * share).toFixed(3)}%`;

// The grids of one kind that the selectors and the search leave.
function gridsOf(kind) {
  const all = kind ? kind.names.map((name, index) => [name, kind.classes[index]]) : [["All courses", data.classes]];
  return all.flatMap(([name, own], index) => {
    if (state.who && state.who !== name) return [];
    const classes = own.filter(runsNow);
    return state.who || hasWords(searchable(name)) || classes.some(isFound) ? [{ kind, name, index, classes }] : [];
  });
}

// Gives each of a day's entries a lane, and the number of lanes among those that it overlaps, directly or not.
function shareLanes(entries) {
  entries.sort((a, b) => a.start - b.start || b.end - a.end);
  let cluster = { ends: [] };
  for (const entry of entries) {
    if (cluster.ends.every((end) => end <= entry.start)) cluster = { ends: [] };
    const free = cluster.ends.findIndex((end) => end <= entry.start);
    entry.lane = free < 0 ? cluster.ends.length : free;
    cluster.ends[entry.lane] = entry.end;
    entry.cluster = cluster;
  }
}

const isElective = (grid, one) => grid.kind?.field === "program" && one.elective.includes(grid.index);

function classBlock(grid, { one, day, start, end, hours, lane, cluster, height }) {
  const others = data.kinds.filter((kind) => kind !== grid.kind && ["classroom", "instructor"].includes(kind.field));
  const where = others.reverse().flatMap((kind) => heldBy(one, kind)).join(" · ");
  const elective = isElective(grid, one) && "elective";
  const { name, title } = one.course;
  const said = [name, title, `${dayNames.get(day)} ${hours}`, where, one.term, elective].filter(Boolean).join(", ");
  const looks = ["class", elective, !isFound(one) && "faded"].filter(Boolean).join(" ");
  const lanes = cluster.ends.length;
  const lines = [where, one.term].filter(Boolean);
  const nameLines = Math.max(1, Math.floor((height - PADDING) / LINE) - 1 - lines.length);
  const box = `top:${percent((start - dayStart) / dayLength)};height:${percent((end - start) / dayLength)};` +
    `left:${percent(lane / lanes)};width:${percent(1 / lanes)}`;
  return element("li", { style: box }, courseLink(
    one.course,
    { class: looks, style: `--hue:${one.hue};--name-lines:${nameLines}`, title: said, "aria-label": said },
    element("b", {}, `${name} ${title}`.trim()),
    element("span", { class: "time" }, hours),
    lines.map((line) => element("span", {}, line)),
  ));
}

function dayColumn(grid, name, entries) {
  shareLanes(entries);
  const lanes = entries.reduce((most, entry) => Math.max(most, entry.lane + 1), 1);
  return element(
    "div", { class: entries.length ? "day" : "day empty", style: `--lanes:${lanes}` },
    element("h3", {}, name),
    element("ul", {}, entries.map((entry) => classBlock(grid, entry))),
  );
}

function weekBlocks(grid) {
  const entries = grid.classes.flatMap((one) => one.times.map(([day, start, end, hours]) => ({ one, day, start, end, hours })));
  // The shortest class gets room for its lines of text.
  const scale = entries.reduce(
    (most, { one, start, end }) => Math.max(most, (PADDING + 1 + LINE * (one.term ? 4 : 3)) / Math.max(30, end - start)),
    (36 * data.bands.length) / dayLength,
  );
  for (const entry of entries) entry.height = scale * (entry.end - entry.start);
  const blocks = Math.ceil(data.days.length / DAYS_IN_A_BLOCK);
  const width = Math.ceil(data.days.length / blocks);
  const style = `--height:${Math.ceil(scale * dayLength)}px;--bands:${data.bands.length};--blocks:${blocks}`;
  return Array.from({ length: blocks }, (_, block) => element(
    "div", { class: "week", style },
    element("div", { class: "hours", "aria-hidden": "true" }, data.bands.map(([start, , label]) =>
      element("span", { style: `top:${percent((start - dayStart) / dayLength)}` }, label))),
    data.days.slice(block * width, (block + 1) * width).map(([day, name]) =>
      dayColumn(grid, name, entries.filter((entry) => entry.day === day))),
  ));
}

function weekGrid(grid) {
  const coursesOf = (classes) => [...new Set(classes.map((one) => one.course))];
  const unplaced = coursesOf(grid.classes.filter((one) => !one.times.length));
  const summary = [counted(coursesOf(grid.classes).length, "course"), ...termOnShow()].join(" · ");
  return element(
    "section", { class: "card grid" },
    element("h2", {}, grid.name, element("small", {}, summary), element("small", { class: "source" }, document.title)),
    element("div", { class: "scroll" }, weekBlocks(grid)),
    grid.classes.some((one) => isElective(grid, one)) && element("p", { class: "legend" }, "Outlined classes are electives."),
    unplaced.length && element("p", { class: "chips" }, "No time yet: ",
      unplaced.map((course) => [courseLink(course, {}, course.name), " "])),
  );
}
