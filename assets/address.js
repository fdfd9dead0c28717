// The address of a page: its path, the scenario's token, and the choices of its view.
(function () {
  "use strict";

  const LINK_PARAMETER = "s";
  const PAGES = ["design", "models", "site", "learn"]; // Explore is at the root
  let hasWebgl;

  function root() {
    return JSON.parse(document.getElementById("_dash-config").textContent).requests_pathname_prefix;
  }

  window.backhaulAddress = {
    token: () => new URLSearchParams(window.location.search).get(LINK_PARAMETER),

    upload: () => `${root()}upload`,

    health: () => `${root()}health`,

    route() {
      const name = window.location.pathname.slice(root().length).split("/")[0];
      if (!PAGES.includes(name)) return { page: "explore", options: {} };
      const options = Object.fromEntries(new URLSearchParams(window.location.search));
      delete options[LINK_PARAMETER];
      return { page: name, options };
    },

    address({ page, options }, token) {
      const url = new URL(root() + (PAGES.includes(page) ? page : ""), window.location.href);
      const parameters = Object.entries({ ...options, [LINK_PARAMETER]: token });
      url.search = new URLSearchParams(parameters.filter(([, value]) => value));
      return url.href;
    },

    // Asking starts the graphics driver, so it waits for the one view that needs to know.
    canDraw3d({ options }) {
      if (options.view !== "pattern") return undefined;
      return (hasWebgl ??= Boolean(document.createElement("canvas").getContext("webgl")));
    },
  };
})();
