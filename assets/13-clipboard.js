// Text on the clipboard, as a spreadsheet writes and reads it.
(() => {
  // Excel's clipboard: tabs between cells, and quotes round a cell that holds a tab or a break.
  function parseBlock(text) {
    const block = [[]];
    const cell = /(?:"((?:[^"]|"")*)"|([^\t\n]*))(\t|\n|$)/gy;
    for (const [, inQuotes, bare, end] of text.replace(/\r\n?/g, "\n").matchAll(cell)) {
      block.at(-1).push(inQuotes?.replaceAll('""', '"') ?? bare);
      if (end === "") break;
      if (end === "\n") block.push([]);
    }
    return block.filter((cells) => cells.some((value) => value.trim()));
  }

  const POINT = /^([1-9]\d{0,2}(,\d{3})+|\d+)(\.\d+)?$/;
  const COMMA = /^([1-9]\d{0,2}(\.\d{3})+|\d+)(,\d+)?$/;

  // The decimal mark is decided for the whole block. Without evidence, cells stay as they are.
  function numberReader(cells) {
    const only = (mark, other) => cells.some((text) => mark.test(text.trim()) && !other.test(text.trim()));
    const [point, comma] = [only(POINT, COMMA), only(COMMA, POINT)];
    return (text) => {
      if (point && !comma && POINT.test(text.trim())) return text.replaceAll(",", "");
      if (comma && !point && COMMA.test(text.trim())) return text.replaceAll(".", "").replace(",", ".");
      return text;
    };
  }

  const quoted = (text) => (/[\t\n"]/.test(text) ? `"${text.replaceAll('"', '""')}"` : text);
  const formatBlock = (block) => block.map((cells) => cells.map(quoted).join("\t")).join("\n");

  rackplan.clipboard = { parseBlock, formatBlock, numberReader };
})();
