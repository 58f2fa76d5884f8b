// Holds a click on a download button until the page has caught up. fresh_downloads.py says why.

const BUTTON = '[data-testid="stDownloadButton"] button';
const POLL_MS = 25;
// Not every key or click starts a run, so the wait for one has to end.
const RUN_STARTS_WITHIN_MS = 1000;
// Streamlit drops a fragment's rerun that a full rerun overtakes.
const ASK_AGAIN_MS = 1000;

function isBusy() {
  const { testScriptState = "notRunning", testConnectionState = "CONNECTED" } =
    document.querySelector('[data-testid="stApp"]')?.dataset ?? {};
  return testScriptState !== "notRunning" || testConnectionState !== "CONNECTED";
}

const shownButtons = () => [...document.querySelectorAll(BUTTON)].filter((each) => each.offsetParent);
const keyOf = (button) =>
  [...button.closest('[class*="st-key-"]').classList].find((name) => name.startsWith("st-key-"));
const labelOf = (button) => button.querySelector("p")?.textContent;

function onlyOneLabelled(label) {
  const found = shownButtons().filter((each) => labelOf(each) === label);
  return found.length === 1 ? found[0] : undefined;
}

// A rerun may replace the button, and renames it where the file is named after an input.
function wishFor(button) {
  const label = labelOf(button);
  return { key: keyOf(button), label: onlyOneLabelled(label) && label, page: location.pathname };
}

function buttonFor({ key, label, page }) {
  if (page !== location.pathname) return undefined;
  return shownButtons().find((each) => keyOf(each) === key) ?? (label && onlyOneLabelled(label));
}

class Gate {
  // From the server: the latest full run, and the question that it answered last.
  run = null;
  answered = 0;
  ask = () => {};

  #wishes = new Map();
  #pressed = null;
  #lastInput = null;
  #typing = false;
  #question = null;
  #timer = null;
  #passing = false;
  #waitingStyle = document.head.appendChild(document.createElement("style"));

  constructor() {
    const on = (type, handle) =>
      window.addEventListener(type, (event) => handle(event, event.target.closest?.(BUTTON)), true);

    // A press counts where it began: by its end the rerun may have moved the button from under it.
    on("pointerdown", (event, button) => {
      const counts = button && event.button === 0 && !button.disabled;
      this.#pressed = counts ? { wish: wishFor(button), box: button.getBoundingClientRect() } : null;
    });
    on("pointercancel", () => (this.#pressed = null));
    on("pointerup", ({ clientX: x, clientY: y }) => {
      const { wish, box } = this.#pressed ?? {};
      this.#pressed = null;
      if (!wish) this.#noteInput();
      else if (x >= box.left && x <= box.right && y >= box.top && y <= box.bottom) this.#hold(wish);
    });
    on("click", (event, button) => {
      if (!button || this.#passing) return;
      event.stopPropagation();
      this.#hold(wishFor(button));
    });
    on("keydown", (event, button) => {
      if (event.key === "Enter") this.#typing = false;
      if (!button) this.#noteInput();
    });
    on("input", () => (this.#typing = true));
    on("focusout", () => {
      if (this.#typing) this.#noteInput();
      this.#typing = false;
    });
  }

  #noteInput() {
    this.#lastInput = { at: performance.now(), run: this.run };
    this.#question = null;
  }

  #hold(wish) {
    // A tap leaves the focus in a field, and its value unsent.
    if (this.#typing) document.activeElement?.blur();
    this.#wishes.set(wish.key, wish);
    this.#question = null;
    this.#showWaiting();
    this.#timer ??= setInterval(() => this.#advance(), POLL_MS);
  }

  #advance() {
    const now = performance.now();
    const input = this.#lastInput;
    // A question carries every widget's value, so it waits for those that the input's run will set.
    if (isBusy() || (input && input.run === this.run && now - input.at < RUN_STARTS_WITHIN_MS)) return;
    const question = (this.#question ??= { first: Math.ceil(now), at: -Infinity });
    if (this.answered >= question.first) {
      this.#release();
    } else if (now - question.at > ASK_AGAIN_MS) {
      question.at = now;
      this.ask(Math.ceil(now));
    }
  }

  #release() {
    const buttons = new Set([...this.#wishes.values()].map(buttonFor).filter(Boolean));
    clearInterval(this.#timer);
    this.#timer = null;
    this.#wishes.clear();
    this.#showWaiting();
    this.#passing = true;
    buttons.forEach((each) => each.click());
    this.#passing = false;
  }

  #showWaiting() {
    this.#waitingStyle.textContent = [...this.#wishes.keys()]
      .map((key) => `.${CSS.escape(key)} button { opacity: 0.5; cursor: progress; }`)
      .join("\n");
  }
}

export default function ({ data, setStateValue }) {
  const gate = (window.dmsDownloadGate ??= new Gate());
  gate.run = data.run;
  gate.answered = data.answered ?? gate.answered;
  gate.ask = (number) => setStateValue("asked", number);
}
