/* A point light that is as bright at every distance. vkrex uses it for positional lights. */
light newlight(float intensity = 1; color lightcolor = 1; point from = point "shader" (0, 0, 0))
{
    illuminate(from) {
        Cl = lightcolor * intensity;
    }
}
