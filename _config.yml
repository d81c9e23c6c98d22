title: "Eumetric: five fishery models, rebuilt"
author: the Eumetric developers
copyright: "2026"

only_build_toc_files: true
# Without the patterns for hidden folders, the build would read .venv.
exclude_patterns: [".*", "**/.*", "venv", "lib", "tests", "data", "docs", "benchmarks"]

execute:
  execute_notebooks: cache
  timeout: 300
  stderr_output: warn

parse:
  myst_enable_extensions: [amsmath, dollarmath, colon_fence, deflist]

bibtex_bibfiles: [chapters/reference/references.bib]

# Give the address of the book's repository, and the pages link to it.
repository:
  url: ""
  branch: main

html:
  home_page_in_navbar: true

sphinx:
  recursive_update: true
  extra_extensions: [sphinx.ext.autodoc, sphinx_exercise, sphinx-mathjax-offline, eumetric.book.sphinx]
  config:
    # eumetric_workers: 1 # notebooks run at once; by default up to 4 on Linux, and 1 elsewhere
    # Without this, a broken notebook fails one build and passes the next.
    nb_execution_raise_on_error: true
    nb_execution_show_tb: true
    nb_ipywidgets_js: {}
    nb_merge_streams: true
    nb_code_prompt_show: Show the code
    nb_code_prompt_hide: Hide the code
    myst_heading_anchors: 3
    bibtex_reference_style: author_year_round
    autodoc_typehints: none
    autodoc_default_options: {members: true, member-order: bysource}
    autodoc_preserve_defaults: true
    add_module_names: false
    toc_object_entries_show_parents: hide
    default_role: literal
    html_title: Eumetric
    togglebutton_open_on_print: false
    html_theme_options:
      navbar_persistent: [] # or every page has two search boxes
      pygments_dark_style: github-dark
      logo: {text: Eumetric, alt_text: ""}
    html_context: {default_mode: auto}
