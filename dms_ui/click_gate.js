// Holds a click on a button until the page has caught up with its inputs. click_gate.py says why.

const DOWNLOAD = ".stDownloadButton button";
const BUTTON = `${DOWNLOAD}, .stButton button, .stFormSubmitButton button`;
// Each of its clicks is meant, however quickly they follow one another.
const REPEATABLE = ".st-key-undo";
// These are for ending long work, so they cannot wait for it.
const INTERRUPTING = '[class*="st-key-stop-"]';
const TEXT = "textarea, [contenteditable], input:not([type=checkbox], [type=radio], [type=range], [type=file])";
const POLL_MS = 25;
// Not every key or click starts a run, so the wait for one has to end.
const RUN_STARTS_WITHIN_MS = 1000;
const ANNOUNCED_RUN_WITHIN_MS = 4000;
// Streamlit drops a fragment's rerun that a full rerun overtakes.
const ASK_AGAIN_MS = 1000;
// A click that was held this long is dropped, with a word. Carried out later, it would come as a surprise.
const GIVE_UP_MS = 60_000;
const GAVE_UP = "The page had not caught up after a minute, so that click was not carried out. Click again.";

const shownButtons = () => [...document.querySelectorAll(BUTTON)].filter((each) => each.offsetParent);
const labelOf = (button) => button.querySelector("p")?.textContent;
const keyOf = (button) =>
  [...(button.closest(".stElementContainer")?.classList ?? [])].find((name) => name.startsWith("st-key-"));

function onlyOneLabelled(label) {
  const found = shownButtons().filter((each) => labelOf(each) === label);
  return found.length === 1 ? found[0] : undefined;
}

// A rerun may replace the button, and renames it where its file is named after an input.
function wishFor(button) {
  const label = labelOf(button);
  const key = keyOf(button);
  // An action's key may say what it acts on, so no other button of that label can stand in for it.
  const byLabel = (!key || button.matches(DOWNLOAD)) && onlyOneLabelled(label);
  return { button, key, text: label, label: byLabel && label, page: location.pathname };
}

function buttonFor({ button, key, text, label, page }) {
  if (page !== location.pathname) return undefined;
  if (!key && button.isConnected && labelOf(button) === text) return button;
  return (key && shownButtons().find((each) => keyOf(each) === key)) || (label && onlyOneLabelled(label));
}

// A list forgets what was typed into it when the pointer goes elsewhere. If that names one option, it is meant.
function chooseTypedOption() {
  const box = document.activeElement;
  const typed = box?.matches("[role=combobox]") ? box.value.trim().toLowerCase() : "";
  const textOf = (option) => option.textContent.trim().toLowerCase();
  const options = typed ? [...document.querySelectorAll("[role=listbox] [role=option]")] : [];
  const fitting = options.filter((each) => textOf(each).includes(typed));
  const meant = fitting.find((each) => textOf(each) === typed) ?? (fitting.length === 1 && fitting[0]);
  if (meant && meant.getAttribute("aria-selected") !== "true") meant.click();
}

function say(text) {
  const note = document.body.appendChild(document.createElement("div"));
  note.className = "dms-gate-note";
  note.role = "alert";
  note.textContent = text;
  window.addEventListener("pointerdown", () => note.remove(), { once: true, capture: true });
}

class Gate {
  // From the server: the latest full run, and the question that it answered last.
  run = null;
  answered = 0;
  ask = () => {};

  #wishes = new Map();
  #heldSince = null;
  #pressed = null;
  #pressWasHeld = false;
  #lastInput = null;
  #typing = false;
  // The last input that was typed, until the run that it caused has ended.
  #lastTyped = null;
  // The run that said that another would follow, and when that was first seen.
  #announced = null;
  #question = null;
  #timer = null;
  #passing = false;
  // After a question that got no answer, clicks go straight through until the server is heard again.
  #silentSince = null;

  constructor() {
    const on = (type, handle) =>
      window.addEventListener(type, (event) => handle(event, event.target.closest?.(BUTTON)), true);

    // A press counts where it began: by its end the rerun may have moved the button from under it.
    on("pointerdown", (event, button) => {
      if (this.#typing && !event.target.closest?.("[role=listbox]")) chooseTypedOption();
      const counts = button && event.button === 0 && this.#mustWait(button);
      this.#pressed = counts ? { wish: wishFor(button), box: button.getBoundingClientRect() } : null;
      this.#pressWasHeld = Boolean(counts);
    });
    on("mousedown", (event, button) => {
      if (button && isRepeat(event, button)) this.#pressed = null;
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
      const byPointer = event.detail > 0;
      if (isRepeat(event, button) || (byPointer && this.#pressWasHeld)) {
        event.stopPropagation();
      } else if (!byPointer && this.#mustWait(button)) {
        event.stopPropagation();
        this.#hold(wishFor(button));
      }
    });
    on("keydown", (event, button) => {
      if (event.key === "Enter") this.#stopTyping();
      if (!button) this.#noteInput();
    });
    // A form keeps its fields to itself, and sends them with its own button.
    on("input", (event) => (this.#typing = event.target.matches?.(TEXT) && !event.target.closest(".stForm")));
    // A list of options makes up such events as it is filtered, while the typing goes on.
    on("focusout", (event) => event.isTrusted && this.#stopTyping());
  }

  // A download always waits. Any other button waits only for what was typed.
  #mustWait(button) {
    if (this.#silentSince?.run === this.run && this.#silentSince.answered === this.answered) return false;
    if (button.matches(DOWNLOAD)) return true;
    if (button.closest(INTERRUPTING)) return false;
    return this.#typing || this.#lastTyped !== null || this.#wishes.size > 0;
  }

  #hasEnded() {
    const mark = document.getElementById(`dms-ended-${this.run}`);
    if (!mark?.classList.contains("dms-another-follows")) return mark !== null;
    if (this.#announced?.run !== this.run) this.#announced = { run: this.run, at: performance.now() };
    return performance.now() - this.#announced.at > ANNOUNCED_RUN_WITHIN_MS;
  }

  #stopTyping() {
    if (!this.#typing) return;
    this.#typing = false;
    this.#noteInput();
    this.#lastTyped = this.#lastInput;
    this.#forgetOnceAnswered(this.#lastTyped);
  }

  #forgetOnceAnswered(typed) {
    if (this.#lastTyped !== typed) return;
    const age = performance.now() - typed.at;
    const isOver = typed.run === this.run ? age > RUN_STARTS_WITHIN_MS : this.#hasEnded() || age > GIVE_UP_MS;
    if (isOver) this.#lastTyped = null;
    else setTimeout(() => this.#forgetOnceAnswered(typed), POLL_MS);
  }

  #noteInput() {
    this.#lastInput = { at: performance.now(), run: this.run };
    this.#question = null;
  }

  #hold(wish) {
    // A tap leaves the focus in a field, and its value unsent.
    if (this.#typing) document.activeElement?.blur();
    this.#stopTyping();
    this.#wishes.set(wish.key ?? wish.button, wish);
    wish.button.classList.add("dms-held");
    this.#question = null;
    this.#heldSince = performance.now();
    this.#timer ??= setInterval(() => this.#advance(), POLL_MS);
  }

  #advance() {
    const now = performance.now();
    if (now - this.#heldSince > GIVE_UP_MS) return this.#giveUp();
    // A question carries every widget's value, so it waits for those that the input's run will set.
    const input = this.#lastInput;
    if (!this.#hasEnded() || (input?.run === this.run && now - input.at < RUN_STARTS_WITHIN_MS)) return;
    const question = (this.#question ??= { first: Math.ceil(now), at: -Infinity });
    if (this.answered >= question.first) {
      this.#release();
    } else if (now - question.at > ASK_AGAIN_MS) {
      question.at = now;
      this.ask(Math.ceil(now));
    }
  }

  #takeWishes() {
    const wishes = [...this.#wishes.values()];
    clearInterval(this.#timer);
    this.#timer = this.#lastTyped = null;
    this.#wishes.clear();
    wishes.forEach(({ button }) => button.classList.remove("dms-held"));
    return wishes;
  }

  #release() {
    const buttons = new Set(this.#takeWishes().map(buttonFor).filter(Boolean));
    this.#passing = true;
    buttons.forEach((each) => each.click());
    this.#passing = false;
  }

  #giveUp() {
    this.#takeWishes();
    // While a run is under way, its buttons may still be the last run's, so the next click waits again.
    if (this.#hasEnded()) this.#silentSince = { run: this.run, answered: this.answered };
    say(GAVE_UP);
  }
}

// The second click of a double click would land on whatever has taken the button's place.
function isRepeat(event, button) {
  return event.detail > 1 && !button.closest(REPEATABLE);
}

export default function ({ data, setStateValue }) {
  const gate = (window.dmsClickGate ??= new Gate());
  gate.run = data.run;
  gate.answered = data.answered ?? gate.answered;
  gate.ask = (number) => setStateValue("asked", number);
}
