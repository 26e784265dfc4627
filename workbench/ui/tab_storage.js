// Keeps the study in this tab's session storage, and hands it back after a refresh.
const KEY = "feature-workbench";

export default function ({ data, setStateValue }) {
  try {
    const stored = JSON.parse(sessionStorage.getItem(KEY));
    if (stored && stored.visit !== data.visit && !data.resumed) {
      setStateValue("found", stored.studies);
    } else {
      sessionStorage.setItem(KEY, JSON.stringify({ visit: data.visit, studies: data.studies }));
    }
  } catch {
    if (!data.refused) setStateValue("refused", true);
  }
}
