name: Publish the book

on:
  push:
    branches: [main]
  workflow_dispatch:

permissions:
  contents: read

concurrency:
  group: pages
  cancel-in-progress: false

jobs:
  build:
    runs-on: ubuntu-latest
    steps:
      - uses: actions/checkout@v5
      - uses: actions/setup-python@v6
        with:
          python-version: "3.11"
          cache: pip
          cache-dependency-path: .github/constraints.txt
      - run: make lite
        env:
          EUMETRIC_REPOSITORY: ${{ github.server_url }}/${{ github.repository }}
          PIP_CONSTRAINT: ${{ github.workspace }}/.github/constraints.txt
          PIP_BUILD_CONSTRAINT: ${{ github.workspace }}/.github/constraints.txt
      - uses: actions/upload-pages-artifact@v5
        with:
          path: _build/html

  deploy:
    needs: build
    runs-on: ubuntu-latest
    permissions:
      pages: write
      id-token: write
    environment:
      name: github-pages
      url: ${{ steps.deployment.outputs.page_url }}
    steps:
      - id: deployment
        uses: actions/deploy-pages@v5
