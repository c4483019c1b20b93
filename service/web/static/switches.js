// <select data-switch="gear"> shows and enables the <fieldset data-case="gear VALUE"> of its value, and no other.

for (const select of document.querySelectorAll("[data-switch]")) {
  const apply = () => {
    for (const fieldset of select.form.querySelectorAll(`[data-case^="${select.dataset.switch} "]`)) {
      fieldset.hidden = fieldset.disabled = fieldset.dataset.case !== `${select.dataset.switch} ${select.value}`;
    }
  };
  select.addEventListener("change", apply);
  // Going back restores a form's values without a change event.
  addEventListener("pageshow", apply);
  apply();
}
