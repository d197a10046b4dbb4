// The page's tests, in one browser. test_viewer.c runs them in a scratch folder.
import "./controls.mjs";
import "./sources.mjs";
