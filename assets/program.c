/* A scene written by vkrex. Build it with:  cc scene.c -o scene -lglut -lGLU -lGL -lm
 *
 * Left and right arrows change the longitude, up and down the latitude, '.' and '/' the distance.
 * Escape quits. */

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#ifdef __APPLE__
#include <GLUT/glut.h>
#else
#include <GL/glut.h>
#endif

/* Lighting is computed at vertices, so even flat faces are finely divided. */
enum { SLICES = 64, STACKS = 32, SAMPLING_PIXELS = 6 };
enum light_kind { DIRECTIONAL, POSITIONAL, FALLS_OFF };

struct view {
    double target[3], shift[2], distance, longitude, latitude, roll, field_of_view;
    double reach; /* from the target to the far side of the scene */
    int z_up, orthographic, wire, width, height;
};

GLUnurbs *nurbs;
GLUquadric *quadric;
const char *object_name = "";

void ambient(float red, float green, float blue)
{
    GLfloat colour[] = {red, green, blue, 1};
    glLightModelfv(GL_LIGHT_MODEL_AMBIENT, colour);
}

void light(GLenum name, enum light_kind kind, float x, float y, float z, float red, float green, float blue)
{
    GLfloat position[] = {x, y, z, kind != DIRECTIONAL}, colour[] = {red, green, blue, 1};
    glLightfv(name, GL_POSITION, position);
    glLightfv(name, GL_DIFFUSE, colour);
    glLightfv(name, GL_SPECULAR, colour);
    glLightf(name, GL_CONSTANT_ATTENUATION, kind != FALLS_OFF);
    glLightf(name, GL_QUADRATIC_ATTENUATION, kind == FALLS_OFF);
    glEnable(name);
}

void spot(GLenum name, float x, float y, float z, float angle, float exponent)
{
    GLfloat axis[] = {x, y, z};
    glLightfv(name, GL_SPOT_DIRECTION, axis);
    glLightf(name, GL_SPOT_CUTOFF, angle);
    glLightf(name, GL_SPOT_EXPONENT, exponent);
}

void begin_object(const char *name)
{
    object_name = name;
    glPushMatrix();
}

void end_object(void)
{
    glPopMatrix();
}

void move(double x, double y, double z)
{
    glTranslated(x, y, z);
}

void turn(double x, double y, double z)
{
    glRotated(x, 1, 0, 0);
    glRotated(y, 0, 1, 0);
    glRotated(z, 0, 0, 1);
}

void scale(double x, double y, double z)
{
    glScaled(x, y, z);
    glFrontFace(x * y * z < 0 ? GL_CW : GL_CCW);
}

void colour(float red, float green, float blue, float ka, float kd)
{
    GLfloat shade[] = {red * ka, green * ka, blue * ka, 1}, lit[] = {red * kd, green * kd, blue * kd, 1};
    glMaterialfv(GL_FRONT_AND_BACK, GL_AMBIENT, shade);
    glMaterialfv(GL_FRONT_AND_BACK, GL_DIFFUSE, lit);
    glColor4fv(lit);
}

void shine(float red, float green, float blue, float exponent)
{
    GLfloat highlight[] = {red, green, blue, 1};
    glMaterialfv(GL_FRONT_AND_BACK, GL_SPECULAR, highlight);
    glMaterialf(GL_FRONT_AND_BACK, GL_SHININESS, exponent);
}

/* The round shapes stand along y. */

void sphere(double radius)
{
    gluSphere(quadric, radius, SLICES, STACKS);
}

void tube(double base, double top, double height)
{
    glRotated(-90, 1, 0, 0);
    gluCylinder(quadric, base, top, height, SLICES, STACKS);
    glRotated(90, 1, 0, 0);
}

void disk(double inner, double outer, double start, double sweep)
{
    glRotated(-90, 1, 0, 0);
    gluPartialDisk(quadric, inner, outer, SLICES, STACKS / 2, start, sweep);
    glRotated(90, 1, 0, 0);
}

void torus(double major, double minor)
{
    glRotated(-90, 1, 0, 0);
    glutSolidTorus(minor, major, STACKS, SLICES);
}

void cone(void)
{
    glTranslated(0, -1, 0);
    tube(1, 0, 2);
    disk(0, 1, 0, 360);
}

void cylinder(void)
{
    glTranslated(0, -1, 0);
    tube(1, 1, 2);
    disk(0, 1, 0, 360);
    glTranslated(0, 2, 0);
    disk(0, 1, 0, 360);
}

void box(void)
{
    int side, row, column;
    for (side = 0; side < 6; side++) {
        glPushMatrix();
        glRotated(side < 4 ? 90 * side : 180 * side + 90, side >= 4, side < 4, 0);
        glNormal3f(0, 0, 1);
        for (row = 0; row < STACKS; row++) {
            glBegin(GL_QUAD_STRIP);
            for (column = 0; column <= STACKS; column++) {
                glVertex3f(2.0f * column / STACKS - 1, 2.0f * (row + 1) / STACKS - 1, 1);
                glVertex3f(2.0f * column / STACKS - 1, 2.0f * row / STACKS - 1, 1);
            }
            glEnd();
        }
        glPopMatrix();
    }
}

/* A colour map multiplies the object's colour. */
void tint(GLfloat *colours, int count)
{
    GLfloat own[4];
    int i;
    glGetFloatv(GL_CURRENT_COLOR, own);
    for (i = 0; i < count; i++)
        colours[i] *= own[i % 4];
}

void begin_surface(int has_colours)
{
    glPushAttrib(GL_LIGHTING_BIT | GL_CURRENT_BIT);
    if (has_colours)
        glEnable(GL_COLOR_MATERIAL);
    gluBeginSurface(nurbs);
}

void end_surface(void)
{
    gluEndSurface(nurbs);
    glPopAttrib();
}

void begin_curve(void)
{
    glDisable(GL_LIGHTING);
    gluBeginCurve(nurbs);
}

void end_curve(void)
{
    gluEndCurve(nurbs);
    glEnable(GL_LIGHTING);
}

/* The scene. */

/* SCENE */

void display(void)
{
    double side = view.width < view.height ? view.width : view.height;
    double nearest = view.orthographic ? -view.reach : view.distance / 100;
    double half = tan(view.field_of_view * acos(-1) / 360) * (view.orthographic ? view.distance : nearest);
    double left = half * (view.shift[0] - view.width / side), right = half * (view.shift[0] + view.width / side);
    double bottom = half * (view.shift[1] - view.height / side), top = half * (view.shift[1] + view.height / side);

    glClear(GL_COLOR_BUFFER_BIT | GL_DEPTH_BUFFER_BIT);
    glMatrixMode(GL_PROJECTION);
    glLoadIdentity();
    (view.orthographic ? glOrtho : glFrustum)(left, right, bottom, top, nearest, 2 * view.distance + view.reach);
    glMatrixMode(GL_MODELVIEW);
    glLoadIdentity();
    glTranslated(0, 0, -view.distance);
    glRotated(-view.roll, 0, 0, 1);
    glRotated(view.latitude, 1, 0, 0);
    glRotated(-view.longitude, 0, 1, 0);
    glRotated(view.z_up ? -90 : 0, 1, 0, 0);
    glTranslated(-view.target[0], -view.target[1], -view.target[2]);
    set_lights();
    draw_objects();
    glutSwapBuffers();
}

void reshape(int width, int height)
{
    view.width = width > 0 ? width : 1;
    view.height = height > 0 ? height : 1;
    glViewport(0, 0, width, height);
}

void keyboard(unsigned char key, int x, int y)
{
    (void)x, (void)y;
    if (key == 27)
        exit(0);
    view.distance *= key == '.' ? 1 / 1.1 : key == '/' ? 1.1 : 1;
    glutPostRedisplay();
}

void special(int key, int x, int y)
{
    (void)x, (void)y;
    view.longitude += 5 * ((key == GLUT_KEY_RIGHT) - (key == GLUT_KEY_LEFT));
    view.latitude = fmax(-90, fmin(90, view.latitude + 5 * ((key == GLUT_KEY_UP) - (key == GLUT_KEY_DOWN))));
    glutPostRedisplay();
}

void report(GLenum error)
{
    fprintf(stderr, "%s: %s\n", object_name, (const char *)gluErrorString(error));
}

int main(int argc, char **argv)
{
    glutInit(&argc, argv);
    glutInitDisplayMode(GLUT_DOUBLE | GLUT_RGB | GLUT_DEPTH);
    glutInitWindowSize(view.width, view.height);
    glutCreateWindow("vkrex scene");

    quadric = gluNewQuadric();
    nurbs = gluNewNurbsRenderer();
    gluNurbsProperty(nurbs, GLU_SAMPLING_TOLERANCE, SAMPLING_PIXELS);
    gluNurbsProperty(nurbs, GLU_CULLING, GL_TRUE);
    /* GLU's own normals, because some drivers' GL_AUTO_NORMAL is off on rational surfaces. */
    gluNurbsProperty(nurbs, GLU_NURBS_MODE, GLU_NURBS_TESSELLATOR);
    gluNurbsCallback(nurbs, GLU_NURBS_BEGIN, (void (*)(void))glBegin);
    gluNurbsCallback(nurbs, GLU_NURBS_COLOR, (void (*)(void))glColor4fv);
    gluNurbsCallback(nurbs, GLU_NURBS_NORMAL, (void (*)(void))glNormal3fv);
    gluNurbsCallback(nurbs, GLU_NURBS_VERTEX, (void (*)(void))glVertex3fv);
    gluNurbsCallback(nurbs, GLU_NURBS_END, (void (*)(void))glEnd);
    gluNurbsCallback(nurbs, GLU_ERROR, (void (*)(void))report);
    glPolygonMode(GL_FRONT_AND_BACK, view.wire ? GL_LINE : GL_FILL);
    glLightModeli(GL_LIGHT_MODEL_TWO_SIDE, GL_TRUE);
    glLightModeli(GL_LIGHT_MODEL_LOCAL_VIEWER, !view.orthographic);
    glEnable(GL_LIGHTING);
    glEnable(GL_NORMALIZE);
    glEnable(GL_DEPTH_TEST);

    glutDisplayFunc(display);
    glutReshapeFunc(reshape);
    glutKeyboardFunc(keyboard);
    glutSpecialFunc(special);
    glutMainLoop();
    return 0;
}
