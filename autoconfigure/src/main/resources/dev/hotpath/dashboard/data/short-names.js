// Shortens long names, such as statements, so that what tells them apart stays in view.

const LONGEST_NAME = 120;
const NAME_HEAD = 48;

/** A query keeps its list of columns if its "from" comes within so many characters. */
const LONGEST_SELECT = 32;

/** How much of the common text stays before the place where two names part. */
const LEAD_IN = 16;

/**
 * @param {string[]} names those that are shown together
 * @returns {Map<string, string>} a different text for each different name
 */
function shortNames(names) {
  const unique = [...new Set(names)];
  const texts = unlessAlike(unique.map(withoutColumns), unique);
  const sorted = [...texts].sort();
  const shortened = texts.map((text) => {
    if (text.length <= LONGEST_NAME) {
      return text;
    }
    const at = sorted.indexOf(text);
    const common = Math.max(commonLength(text, sorted[at - 1]), commonLength(text, sorted[at + 1]));
    const rest = text.slice(common - LEAD_IN);
    return common < LONGEST_NAME - LEAD_IN
      ? cut(text, LONGEST_NAME)
      : cut(text, NAME_HEAD) + cut(rest.replace(/^[\udc00-\udfff]/, ""), LONGEST_NAME - NAME_HEAD);
  });
  return new Map(unlessAlike(shortened, texts).map((text, i) => [unique[i], text]));
}

/**
 * Leaves out a long list of columns, which would push a query's table out of view.
 * @param {string} name
 */
function withoutColumns(name) {
  if (!/^select /i.test(name)) return name;
  let depth = 0;
  for (const { 0: part, index } of name.matchAll(/"[^"]*"|[()]| from /gi)) {
    if (part === "(") depth++;
    else if (part === ")") depth--;
    else if (depth === 0 && part.startsWith(" ")) {
      return index > LONGEST_SELECT
        ? `${name.slice(0, "select ".length)}…${name.slice(index)}`
        : name;
    }
  }
  return name;
}

/**
 * Gives the longer text back wherever two shorter ones have become the same.
 * @param {string[]} shorter
 * @param {string[]} longer
 */
function unlessAlike(shorter, longer) {
  return shorter.map((text, i) =>
    shorter.indexOf(text) === shorter.lastIndexOf(text) ? text : longer[i],
  );
}

/**
 * @param {string} text
 * @param {string} [other]
 */
function commonLength(text, other = "") {
  let length = 0;
  while (length < text.length && text[length] === other[length]) {
    length++;
  }
  return length;
}

/**
 * @param {string} text
 * @param {number} length
 */
function cut(text, length) {
  const characters = [...text];
  return characters.length > length ? `${characters.slice(0, length).join("")}…` : text;
}
