// The theme follows the system's until the user picks the other one.

import { savedTheme } from "./storage.js";

export function offerThemes(button) {
  const system = matchMedia("(prefers-color-scheme: dark)");
  const systemTheme = () => (system.matches ? "dark" : "light");
  let picked = savedTheme.read();
  const apply = () => {
    const theme = picked ?? systemTheme();
    document.documentElement.dataset.theme = theme;
    button.setAttribute("aria-pressed", theme === "dark");
  };
  button.addEventListener("click", () => {
    const other = document.documentElement.dataset.theme === "dark" ? "light" : "dark";
    savedTheme.write((picked = other === systemTheme() ? null : other));
    apply();
  });
  system.addEventListener("change", apply);
  apply();
}
