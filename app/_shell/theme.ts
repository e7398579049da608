export const THEME_COOKIE = "rootline_theme";
