// Makes an element's children equal to some HTML, changing as little as it can. The elements that stay keep the focus,
// their scroll position, half-typed text, and a press of the pointer.
const CONTROLS = "input, select, textarea";

export function morph(element, html) {
  const template = document.createElement("template");
  template.innerHTML = html;
  for (const fold of template.content.querySelectorAll("details[open]")) fold.dataset.open = true;
  morphChildren(element, template.content);
}

// What makes a node the same node in the next frame, wherever it then stands. Most nodes have only their place.
function identity(node) {
  if (node.nodeType !== Node.ELEMENT_NODE) return null;
  if (node.matches("details")) return node.firstChild?.getAttribute("aria-label") ?? node.firstChild?.textContent;
  const control = node.matches("label") ? node.querySelector(CONTROLS) : node.matches(CONTROLS) ? node : null;
  const group = node.matches(".sl-field") && node.querySelector("[role=group]")?.getAttribute("aria-label");
  return node.dataset?.key ?? node.dataset?.turn ?? control?.dataset.edit ?? (group || null);
}

function morphChildren(parent, wanted) {
  const nodes = [...wanted.childNodes];
  const identities = nodes.map(identity);
  const known = new Map([...parent.childNodes].map((node) => [identity(node), node]));
  for (const node of [...parent.childNodes]) {
    if (identity(node) !== null && !identities.includes(identity(node))) node.remove();
  }
  let cursor = parent.firstChild;
  const removeUpTo = (end) => {
    while (cursor && cursor !== end) {
      const next = cursor.nextSibling;
      cursor.remove();
      cursor = next;
    }
  };
  nodes.forEach((node, at) => {
    const same = identities[at] === null ? null : known.get(identities[at]);
    if (same && cursor?.compareDocumentPosition(same) & Node.DOCUMENT_POSITION_FOLLOWING && same.parentNode === parent) removeUpTo(same);
    if (cursor?.nodeName === node.nodeName && identity(cursor) === identities[at]) {
      morphNode(cursor, node);
      cursor = cursor.nextSibling;
    } else {
      parent.insertBefore(node, cursor);
    }
  });
  removeUpTo(null);
}

function morphNode(node, wanted) {
  if (node.isEqualNode(wanted)) return;
  if (node.nodeType !== Node.ELEMENT_NODE) return void (node.nodeValue = wanted.nodeValue);
  // The user opens and closes a fold. A frame does so only when its own wish changes.
  const stillOpen = node.dataset?.open === wanted.dataset?.open ? node.open : wanted.open;
  for (const { name } of [...node.attributes]) {
    if (name !== "open" && !wanted.hasAttribute(name)) node.removeAttribute(name);
  }
  for (const { name, value } of wanted.attributes) {
    if (name !== "open" && node.getAttribute(name) !== value) node.setAttribute(name, value);
  }
  if (node.matches("details")) node.open = stillOpen;
  morphChildren(node, wanted);
}
