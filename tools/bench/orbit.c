/* Times frames of an exported scene as GLRex draws: GLU tessellates each surface in each frame, and
 * OpenGL's evaluators and lights do the rest. Prints the median, in milliseconds. */

#include <time.h>

#define main scene_main
#include "scene.c"
#undef main

enum { WARMING = 1, FRAMES = 5, TURN = 3 };

static double milliseconds(void)
{
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    return now.tv_sec * 1e3 + now.tv_nsec / 1e6;
}

static int ascending(const void *a, const void *b)
{
    return (*(const double *)a > *(const double *)b) - (*(const double *)a < *(const double *)b);
}

int main(int argc, char **argv)
{
    double times[WARMING + FRAMES];
    glutInit(&argc, argv);
    /* With one buffer nothing is swapped, as nothing is presented in the frames that vkrex times. */
    glutInitDisplayMode(GLUT_SINGLE | GLUT_RGB | GLUT_DEPTH);
    glutInitWindowSize(view.width, view.height);
    glutCreateWindow("orbit");
    nurbs = gluNewNurbsRenderer();
    gluNurbsProperty(nurbs, GLU_SAMPLING_METHOD, GLU_PARAMETRIC_ERROR);
    gluNurbsProperty(nurbs, GLU_PARAMETRIC_TOLERANCE, 0.5);
    gluNurbsProperty(nurbs, GLU_CULLING, GL_TRUE);
    glLightModeli(GL_LIGHT_MODEL_TWO_SIDE, GL_TRUE);
    glEnable(GL_AUTO_NORMAL);
    glEnable(GL_LIGHTING);
    glEnable(GL_NORMALIZE);
    glEnable(GL_DEPTH_TEST);
    reshape(view.width, view.height);
    for (int frame = 0; frame < WARMING + FRAMES; frame++) {
        double start = milliseconds();
        view.longitude += TURN;
        display();
        glFinish();
        times[frame] = milliseconds() - start;
    }
    qsort(times + WARMING, FRAMES, sizeof *times, ascending);
    printf("%f\n", times[WARMING + FRAMES / 2]);
    return 0;
}
