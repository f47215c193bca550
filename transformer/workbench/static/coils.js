// The table of coils, which takes a paste from a spreadsheet.
import { html } from "./dom.js";
import { control, isRecord, titleAndUnit } from "./fields.js";

export const COLUMNS = ["name", "winding", "gap_mm", "inner_diameter_mm", "width_mm", "height_mm", "bottom_mm", "turns"];
const MOST_COILS = 5000;

// Spreadsheets copy cells between tabs, and quote those that hold a tab, a line break or a quote.
function cellsOf(text) {
  const rows = [[]];
  for (const [, quoted, plain, end] of text.replace(/\r\n?/g, "\n").matchAll(/(?:"((?:[^"]|"")*)"|([^\t\n]*))(\t|\n|$)/g)) {
    rows.at(-1).push((quoted?.replaceAll('""', '"') ?? plain).trim());
    if (end === "") break;
    if (end === "\n") rows.push([]);
  }
  return rows.slice(0, rows.findLastIndex((row) => row.some(Boolean)) + 1);
}

// A first row of keys, or of this table's own headings, says which column is which.
function headedBy(row, keys) {
  const plain = (text) => text.toLowerCase().replace(/[⌀ø]/, "diameter").replace(/[^a-z0-9]/g, "");
  const found = row.map((cell) => keys.find((key) => [plain(key), plain(titleAndUnit(key)[0])].includes(plain(cell))));
  return found.filter(Boolean).length > row.length / 2 ? found : null;
}

export function pastedChanges(text, row, column, count, keys) {
  const pasted = cellsOf(text);
  const first = pasted.findIndex((cells) => cells.some(Boolean));
  const headings = pasted.length ? headedBy(pasted[first], keys) : null;
  // An empty row holds a coil's place, unless the rows bring their own names.
  const hasNames = (headings ?? COLUMNS.slice(column)).includes("name");
  const rows = pasted.slice(headings ? first : 0).filter((cells) => !hasNames || cells.some(Boolean));
  if (headings?.some((key, place) => !key && rows[0][place])) {
    throw new Error(`Nothing was pasted: no key is called ${rows[0].filter((cell, place) => cell && !headings[place]).join(", ")}.`);
  }
  const [columns, body] = headings ? [headings, rows.slice(1)] : [COLUMNS.slice(column), rows];
  if (row + body.length > MOST_COILS || body.some((cells) => cells.some((cell, place) => cell && !columns[place]))) {
    throw new Error("Nothing was pasted: the cells run past the table. Start further left, or copy a row of headings too.");
  }
  if (!body.length) throw new Error("Nothing was pasted: there are no cells below the headings.");
  const added = Array.from({ length: Math.max(row + body.length - count, 0) }, (_, extra) => count + extra);
  const cells = body.flatMap((line, offset) =>
    line.flatMap((cell, place) => (columns[place] ? [[["coils", row + offset, columns[place]], cell || null]] : [])));
  return [...added.map((number) => [["coils", number], { name: `Coil ${number + 1}` }]), ...cells];
}

export function coilTable(session, spec, chosen, choose, complain) {
  const coils = Array.isArray(session.data.coils) ? session.data.coils : [];
  const keys = Object.keys(spec.properties).filter((key) => !spec.properties[key].$ref);

  function onpaste(event) {
    const text = event.clipboardData.getData("text/plain");
    const place = event.target.dataset.place && JSON.parse(event.target.dataset.place);
    if (!place || !/[\t\n]/.test(text.trimEnd())) return;
    event.preventDefault();
    try {
      session.change(pastedChanges(text, place[1], COLUMNS.indexOf(place[2]), coils.length, keys));
    } catch (error) {
      complain(error.message);
    }
  }

  function onkeydown(event) {
    const { key, target } = event;
    const step = { ArrowUp: -1, ArrowDown: 1, Enter: 1 }[key];
    if (!step || target.tagName !== "INPUT") return;
    const input = [...table.querySelectorAll("tr.coil")][JSON.parse(target.dataset.place)[1] + step]?.cells[target.parentElement.cellIndex].firstChild;
    event.preventDefault();
    input?.focus();
    input?.select();
  }

  const heading = (key) => {
    const [title, unit] = titleAndUnit(key);
    return html("th", { scope: "col" }, title.replace("diameter", "⌀"), unit && html("br"), unit);
  };
  const row = (_, number) =>
    html("tr", { class: number === chosen() ? "coil chosen" : "coil", onfocusin: () => choose(number) },
      COLUMNS.map((key) => html("td", {}, control(session, ["coils", number, key], spec.properties[key], {
        "aria-label": `Coil ${number + 1}: ${titleAndUnit(key).filter(Boolean).join(", ")}`,
      }))),
      html("td", {}, html("button", { "aria-label": `Remove coil ${number + 1}`, title: "Remove", onclick: () => session.change([[["coils", number], null]]) }, "✕")));
  const table = html("table", { id: "coils", onpaste, onkeydown },
    html("thead", {}, html("tr", {}, COLUMNS.map(heading), html("th"))), html("tbody", {}, coils.map(row)));

  function add() {
    const present = Array.isArray(session.data.coils) ? session.data.coils : [];
    const last = isRecord(present.at(-1)) ? present.at(-1) : {};
    let number = coils.length + 1;
    while (present.some((coil) => coil.name === `Coil ${number}`)) number += 1;
    const coil = { name: `Coil ${number}`, winding: last.winding ?? "HV", gap_mm: 10, width_mm: 10, height_mm: last.height_mm ?? 500 };
    session.change([[["coils", coils.length], coil]]);
  }

  // A number in place of a coil asks for the two to change places.
  function move(step) {
    const [from, to] = [chosen(), chosen() + step];
    if (to < 0 || to >= coils.length) return;
    session.change([[["coils", from], to]]);
    choose(to);
  }

  const hint = html("p", { class: "hint lead" }, "Coils from the limb outwards. You can paste cells from a spreadsheet.");
  const buttons = [["add-coil", "Add a coil", add], ["move-in", "↑ Move inwards", () => move(-1)], ["move-out", "↓ Move outwards", () => move(1)]];
  return [hint, table, html("div", { class: "actions" }, buttons.map(([id, text, onclick]) => html("button", { id, class: "small", onclick }, text)))];
}
