// Drives headless Chromium through its DevTools protocol, over a pipe.
import { spawn } from "node:child_process";
import { once } from "node:events";
import { pathToFileURL } from "node:url";

const keyCodes = { Tab: 9, Enter: 13, End: 35, Home: 36, ArrowUp: 38, ArrowDown: 40 };

export class Browser {
  problems = []; // whatever the page logged, threw, fetched or opened since it was loaded
  #process;
  #session;
  #url;
  #sent = 0;
  #waiting = new Map();

  async start(profile) {
    const flags = [
      "--headless", "--disable-gpu", "--disable-quic", "--no-first-run", "--disable-sync",
      "--disable-background-networking", "--disable-component-update", "--disable-dev-shm-usage",
      "--remote-debugging-pipe", `--user-data-dir=${profile}`,
      ...(process.getuid() === 0 ? ["--no-sandbox"] : []), // it will not start as root otherwise
    ];
    this.#process = spawn(process.env.CHROMIUM ?? "chromium", flags, {
      stdio: ["ignore", "ignore", "ignore", "pipe", "pipe"],
    });
    this.#process.on("exit", () => {
      for (const { reject } of this.#waiting.values()) reject(new Error("the browser has ended"));
    });
    let unread = "";
    this.#process.stdio[4].setEncoding("utf8").on("data", (chunk) => {
      const messages = (unread + chunk).split("\0");
      unread = messages.pop();
      for (const message of messages) this.#receive(JSON.parse(message));
    });
    const { targetId } = await this.send("Target.createTarget", { url: "about:blank" });
    this.#session = (await this.send("Target.attachToTarget", { targetId, flatten: true })).sessionId;
    for (const domain of ["Page", "Runtime", "Log", "Network"]) await this.send(`${domain}.enable`);
  }

  async stop() {
    const ended = once(this.#process, "exit");
    this.#session = undefined;
    this.send("Browser.close").catch(() => {});
    await ended;
  }

  #expect(key) {
    return new Promise((resolve, reject) => this.#waiting.set(key, { resolve, reject }));
  }

  #receive({ id, method, params, result, error }) {
    const waiter = this.#waiting.get(id ?? method);
    this.#waiting.delete(id ?? method);
    if (error) waiter.reject(new Error(error.message));
    else waiter?.resolve(result);
    const isFetch = method === "Network.requestWillBeSent" && params.request.url !== this.#url;
    const isNoise = ["Runtime.consoleAPICalled", "Runtime.exceptionThrown", "Log.entryAdded", "Page.javascriptDialogOpening"];
    if (isFetch || isNoise.includes(method)) this.problems.push(`${method} ${JSON.stringify(params)}`);
    if (method === "Page.javascriptDialogOpening") this.send("Page.handleJavaScriptDialog", { accept: false });
  }

  send(method, params = {}) {
    const id = ++this.#sent;
    this.#process.stdio[3].write(JSON.stringify({ id, method, params, sessionId: this.#session }) + "\0");
    return this.#expect(id);
  }

  async open(path, { width = 1440, height = 900, scheme = "light", runsScripts = true } = {}) {
    await this.send("Emulation.setDeviceMetricsOverride", { width, height, deviceScaleFactor: 1, mobile: false });
    await this.send("Emulation.setEmulatedMedia", { features: [{ name: "prefers-color-scheme", value: scheme }] });
    await this.send("Emulation.setScriptExecutionDisabled", { value: !runsScripts });
    this.problems = [];
    this.#url = pathToFileURL(path).href;
    await Promise.all([this.#expect("Page.loadEventFired"), this.send("Page.navigate", { url: this.#url })]);
  }

  // Calls the function in the page.
  async evaluate(action, ...values) {
    const { result, exceptionDetails } = await this.send("Runtime.evaluate", {
      expression: `(${action})(...${JSON.stringify(values)})`, returnByValue: true, awaitPromise: true,
    });
    if (exceptionDetails) throw new Error(exceptionDetails.exception.description);
    return result.value;
  }

  // Of the elements that match and are displayed.
  texts(selector) {
    return this.evaluate(
      (wanted) => [...document.querySelectorAll(wanted)].filter((each) => each.getClientRects().length > 0).map((each) => each.textContent),
      selector);
  }

  async text(selector) {
    return (await this.texts(selector)).join("\n");
  }

  // With the mouse, on the first displayed element that matches and has the text.
  async click(selector, text = "") {
    const { x, y } = await this.evaluate((wanted, part) => {
      const target = [...document.querySelectorAll(wanted)].find((each) => each.getClientRects().length > 0 && each.textContent.includes(part));
      target.scrollIntoView({ block: "center", inline: "center" });
      const box = target.getBoundingClientRect();
      return { x: box.x + box.width / 2, y: box.y + box.height / 2 };
    }, selector, text);
    for (const type of ["mousePressed", "mouseReleased"])
      await this.send("Input.dispatchMouseEvent", { type, x, y, button: "left", clickCount: 1 });
  }

  async press(...keys) {
    for (const key of keys) {
      const event = { key, windowsVirtualKeyCode: keyCodes[key], text: key === "Enter" ? "\r" : key.length === 1 ? key : "" };
      for (const type of ["keyDown", "keyUp"]) await this.send("Input.dispatchKeyEvent", { type, ...event });
    }
  }

  async screenshot() {
    return Buffer.from((await this.send("Page.captureScreenshot")).data, "base64");
  }
}
