/* global RED */
const until = require('./until');

/** An init script. It leaves out the costly parts of Node-RED's editor that our nodes do not use. */
function leaveOutExtras() {
  // Monaco is loaded this way. Ace, which is there anyway, takes its place.
  document.write = () => undefined;
  document.addEventListener('DOMContentLoaded', () => {
    const { codeEditor, mermaid } = RED.editor;
    codeEditor.monaco = codeEditor.ace;
    mermaid.render = RED.search.init = RED.sidebar.config.refresh = () => undefined;

    // The sidebar's outline, information and help would be laid out anew at each selection and dialog.
    const { info, help } = RED.sidebar;
    for (const tab of [info.outliner, info, help])
      for (const name of Object.keys(tab)) if (typeof tab[name] === 'function') tab[name] = () => undefined;
    RED.actions.remove('core:toggle-show-tips');
    RED.actions.add('core:toggle-show-tips', () => undefined);
    // Each dialog would build a code editor for its Description tab.
    RED.editor.registerEditPane('editor-tab-description', undefined);

    // All tabs would be laid out anew after each dialog and import.
    RED.workspaces.refresh = () => undefined;

    // The palette lays itself out for each type, so it gets one only when a test reaches for it.
    const { emit } = RED.events;
    const withheld = new Set();
    RED.events.emit = (event, ...details) => {
      if (event === 'registry:node-type-added' && !RED.nodes.getType(details[0]).onpaletteadd) withheld.add(details[0]);
      else emit(event, ...details);
    };
    window.addToPalette = (type) => withheld.delete(type) && emit('registry:node-type-added', type);
  });
}

/** The editor in a real browser, worked with mouse and keys. */
class Editor {
  constructor(page) {
    this.page = page;
  }

  static async open(openPage, url, { isComplete = false, ...options } = {}) {
    const page = await openPage(
      url,
      { width: 1500, height: 950 },
      { initScript: !isComplete && leaveOutExtras, ...options },
    );
    await page.waitForFunction(
      () =>
        window.RED?.workspaces?.active() && document.querySelector('#red-ui-loading-progress').style.display === 'none',
    );
    // Notifications pile up over the canvas, and would take the clicks. Sliding dialogs only cost time.
    await page.addStyleTag({ content: '#red-ui-notifications { display: none } * { transition: none !important }' });
    await page.evaluate(() => (window.$.fx.off = true));
    return new Editor(page);
  }

  shape(id) {
    return this.page.locator(`g.red-ui-flow-node-group[id="${id}"]`);
  }

  node(id) {
    return this.page.evaluate((wanted) => RED.nodes.createCompleteNodeSet().find((node) => node.id === wanted), id);
  }

  errorsOf(id) {
    return this.page.evaluate((wanted) => RED.nodes.node(wanted).validationErrors.join(), id);
  }

  selected() {
    return this.page.evaluate(() => RED.view.selection().nodes.map(({ id, name, type }) => ({ id, name, type })));
  }

  async drag(from, to) {
    await this.page.mouse.move(from.x, from.y);
    await this.page.mouse.down();
    await this.page.mouse.move(to.x, to.y, { steps: 8 });
    await this.page.mouse.up();
    await this.settle();
  }

  /** Lets the editor handle the edit and draw. */
  settle() {
    return this.page.evaluate(
      () => new Promise((resolve) => setTimeout(() => requestAnimationFrame(() => requestAnimationFrame(resolve)))),
    );
  }

  /** Drags a node from the palette onto the canvas, and returns its id. */
  async dragIn(type, x, y) {
    await this.page.evaluate((wanted) => window.addToPalette?.(wanted), type);
    const entry = this.page.locator(`.red-ui-palette-node[data-palette-type="${type}"]`);
    await entry.scrollIntoViewIfNeeded();
    const canvas = await this.page.locator('#red-ui-workspace-chart').boundingBox();
    await this.drag(await centreOf(entry), { x: canvas.x + x, y: canvas.y + y });
    return (await this.selected())[0].id;
  }

  /** The same for one of our nodes, as the palette calls it. */
  async dragInByName(title, x, y) {
    const type = await this.page.evaluate(
      (wanted) => Object.keys(window.taktlineNodes).find((each) => window.taktlineNodes[each].paletteLabel === wanted),
      title,
    );
    return this.dragIn(type, x, y);
  }

  async wire(fromId, toId, port = 0) {
    const output = this.shape(fromId).locator('.red-ui-flow-port-output .red-ui-flow-port').nth(port);
    await this.drag(
      await centreOf(output),
      await centreOf(this.shape(toId).locator('.red-ui-flow-port-input .red-ui-flow-port')),
    );
  }

  async select(...ids) {
    await this.action('core:select-none');
    for (const id of ids)
      await this.shape(id)
        .locator('.red-ui-flow-node')
        .click({ modifiers: ['Control'], force: true });
  }

  async action(name) {
    await this.page.evaluate((action) => RED.actions.invoke(action), name);
    await this.settle();
  }

  /** Opens a node's dialog, lets `change` work in it, and presses Done. */
  async edit(id, change) {
    await this.select(id);
    await this.action('core:edit-selected-node');
    await this.finishEditing(change);
  }

  /** The same with a double click. */
  async editByMouse(id, change) {
    await this.shape(id).locator('.red-ui-flow-node').dblclick({ force: true });
    await this.finishEditing(change);
  }

  async finishEditing(change) {
    await this.page.locator('.red-ui-tray .takt-form > *').first().waitFor({ state: 'attached' });
    await change(this.page.locator('.red-ui-tray'));
    await this.page.locator('#node-dialog-ok').click();
    await this.page.locator('.red-ui-tray').waitFor({ state: 'detached' });
    await this.settle();
  }

  async deploy() {
    const deployed = this.page.waitForResponse(
      (response) => response.request().method() === 'POST' && response.url().endsWith('/flows'),
    );
    await this.page.locator('#red-ui-header-button-deploy').click();
    await deployed;
    await this.page.locator('#red-ui-header-shade').waitFor({ state: 'hidden' });
  }

  /** Clicks the button of an inject node. */
  inject(id) {
    return this.shape(id)
      .locator('.red-ui-flow-node-button-button')
      .click({ position: { x: 4, y: 10 } });
  }

  async expectStatus(id, text) {
    const status = this.shape(id).locator('.red-ui-flow-node-status-label');
    await until(async () => (await status.textContent()) === text, `status "${text}" on ${id}`);
  }
}

async function centreOf(locator) {
  const { x, y, width, height } = await locator.boundingBox();
  return { x: x + width / 2, y: y + height / 2 };
}

module.exports = { Editor };
