// Elements are made here and nowhere else, from text and never from markup.

/** @param {string} id */
export function byId(id) {
    const found = document.getElementById(id);
    if (!found) throw new Error(`the page has no #${id}`);
    return found;
}

/**
 * @template {keyof HTMLElementTagNameMap} Tag
 * @param {Tag} tag @param {string} className @param {(Node | string)[]} children
 */
export function element(tag, className, ...children) {
    const made = document.createElement(tag);
    if (className) made.className = className;
    made.append(...children);
    return made;
}

/** Each verdict has a sign and a shape as well as a colour. @type {Record<string, string>} */
export const SIGNS = { fail: "×", warn: "!", inconclusive: "?", pass: "✓" };

/** @param {string} verdict */
export function sign(verdict) {
    const made = element("span", `sign ${verdict}`, SIGNS[verdict]);
    made.setAttribute("role", "img");
    made.setAttribute("aria-label", verdict);
    return made;
}
