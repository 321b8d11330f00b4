title: fallbook
author: the fallbook developers
copyright: "2026"
only_build_toc_files: true
exclude_patterns: [.venv, _build, src, tests, benchmarks, notebooks, dist, fallbook-*]
bibtex_bibfiles: [book/references.bib]

# The runs are executed by papermill and arrive with their outputs. What Jupyter Book executes is
# the few pages that read the runs' results.
execute:
  execute_notebooks: force
  exclude_patterns: ["runs/*/*.ipynb"]
  stderr_output: remove
  timeout: 300

# Give the repository's address for launch buttons, and the site's for links from the notebooks.
# repository: {url: https://github.com/YOU/BOOK, branch: main}
# html: {baseurl: https://YOU.github.io/BOOK}

# The theme's own launch buttons stay off. They would open a recorded run, which needs its data.
launch_buttons:
  notebook_interface: jupyterlab
  binderhub_url: ""

parse:
  myst_enable_extensions: [colon_fence, dollarmath, deflist]

sphinx:
  config:
    # Named in full to leave out Thebe, which needs the network and whose script fails on each page.
    extensions:
      - fallbook.publishing.extension
      - jupyter_book
      - myst_nb
      - sphinx-mathjax-offline
      - sphinx.ext.autodoc
      - sphinx.ext.napoleon
      - sphinx.ext.viewcode
      - sphinx_book_theme
      - sphinx_comments
      - sphinx_copybutton
      - sphinx_design
      - sphinx_external_toc
      - sphinx_togglebutton
      - sphinxcontrib.bibtex
    html_static_path: [book/_static]
    html_css_files: [fallbook.css]
    # A summary is fetched from each page, which a browser refuses when the site is in a folder.
    html_show_search_summary: false
    # The menu takes longer to make than the rest of a page, and a page of source code needs none.
    html_sidebars: {"_modules/*/**": [navbar-logo.html, search-button-field.html]}
    html_theme_options:
      use_download_button: false
      use_fullscreen_button: false
      navbar_persistent: []
      home_page_in_toc: true
      show_toc_level: 2
      logo: {text: fallbook}
    highlight_language: none
    myst_heading_anchors: 3
    nb_code_prompt_show: Show the code
    nb_code_prompt_hide: Hide the code
    nb_execution_raise_on_error: true
    autodoc_member_order: bysource
    autodoc_default_options: {exclude-members: set_score_request}
    autodoc_typehints: none
    autodoc_preserve_defaults: true
    add_module_names: false
    toc_object_entries: false
    napoleon_use_ivar: true
    # The results that a run leaves for other tools have no place on the page.
    suppress_warnings: [mystnb.unknown_mime_type]
